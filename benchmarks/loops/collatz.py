def main() -> None:
    steps = 0
    for start in range(1, 100000):
        n = start
        while n != 1:
            n = n // 2 if n % 2 == 0 else 3 * n + 1
            steps += 1
    total = 0
    for i in range(3000):
        for j in range(3000):
            total = (total + i * j) % 9973
    print(steps, total)


if __name__ == "__main__":
    main()
