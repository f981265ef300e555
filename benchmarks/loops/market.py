def main() -> None:
    town = {"sold": 0.0}
    farms = [{"output": float(number)} for number in range(1, 31)]
    shops = [{"stock": 0.0} for _ in range(30)]
    for _ in range(10000):
        for farm in farms:
            for shop in shops:
                shop["stock"] += farm["output"] / 30
        for shop in shops:
            town["sold"] += shop["stock"] * 0.25
            shop["stock"] *= 0.75
    print(f"{town['sold']:.12g}")


if __name__ == "__main__":
    main()
