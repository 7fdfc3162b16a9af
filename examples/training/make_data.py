"""Writes made-up payments.csv and labels.csv into the working folder.

A label says whether a card was stolen at the moment of a check.
A stolen card has paid several times in the hour before.
"""

import csv
import random
from datetime import datetime, timedelta


def main() -> None:
    chance = random.Random(1)
    start = datetime(2025, 1, 1)
    payments: list[tuple[datetime, str, str, float]] = []
    labels: list[tuple[datetime, str, int]] = []

    def pay(time: datetime, card: int, size: float) -> None:
        amount = round((1 + card % 9) * chance.lognormvariate(size, 0.7), 2)
        payments.append((time, f"c{card}", f"s{chance.randrange(40)}", amount))

    def moment() -> datetime:
        return start + timedelta(seconds=chance.randrange(60 * 86_400))

    for _ in range(20_000):
        pay(moment(), chance.randrange(100), 2)
    for _ in range(2_000):
        time, card, stolen = moment(), chance.randrange(100), chance.random() < 0.1
        labels.append((time, f"c{card}", int(stolen)))
        for _ in range(chance.randint(0, 5) if stolen else 0):
            pay(time - timedelta(seconds=chance.randint(1, 3_000)), card, 2.8)

    with open("payments.csv", "w", newline="") as file:
        csv.writer(file).writerows([("ts", "card", "shop", "amount"), *sorted(payments)])
    with open("labels.csv", "w", newline="") as file:
        csv.writer(file).writerows([("ts", "card", "stolen"), *sorted(labels)])


if __name__ == "__main__":
    main()
