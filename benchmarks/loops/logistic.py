def grow(p: dict[str, float]) -> None:
    p["fish"] = p["rate"] * p["fish"] * (1 - p["fish"])


def main() -> None:
    pond = {"fish": 0.3, "rate": 3.7, "booms": 0.0}
    clock = {"round": 0.0}
    while clock["round"] < 10000000:
        grow(pond)
        if pond["fish"] > 0.8:
            pond["booms"] += 1
        clock["round"] += 1
    print(f"{pond['booms']:.12g}")


if __name__ == "__main__":
    main()
