class Goat:
    def __init__(self) -> None:
        self.hunger = 0
        self.meals = 0
        self.weight = 30.0
        self.welfare = "happy"

    def live(self) -> None:
        self.hunger += 1
        self.weight = self.weight * 0.999
        if self.welfare == "hungry":
            self.hunger = self.meals % 3
            self.weight += 0.2

    def update(self) -> None:
        if self.welfare == "happy":
            if self.hunger >= 5:
                self.welfare = "hungry"
                self.meals += 1
        elif self.hunger < 5:
            self.welfare = "happy"


def main() -> None:
    habitat = [Goat() for _ in range(1000)]
    for _ in range(8000):
        for goat in habitat:
            goat.live()
            goat.update()
    print(habitat[0].meals, habitat[999].weight)


if __name__ == "__main__":
    main()
