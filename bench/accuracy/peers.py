"""River and LightGBM on the columns of a run's scored.csv.

Usage: python peers.py PLAN.json. It writes the label and the prediction of each test flight as CSV.
"""

import json
import sys

import numpy as np
import pandas as pd

TIMES = ["ScheduledDeparture", "ScheduledArrival"]
DATE = ["Year", "Month", "DayOfMonth"]
RIVER_FACTORS = ["DayOfWeek", "Carrier", "Origin", "Dest", "DepHour", "ArrHour"]
# Of 0.02, 0.05 and 0.12, this gave the lowest log loss on the first 40,000 flights of nyc-2017.
RIVER_RATE = 0.05


def minutes(times):
    return (pd.to_datetime(times, utc=True) - pd.Timestamp(0, tz="UTC")) / pd.Timedelta(minutes=1)


def read_flights(plan):
    """The labelled flights in score order, with the minutes when each was scored and when its outcome came."""
    numbers = plan["numbers"]
    names = {*TIMES, *DATE, *RIVER_FACTORS, *numbers, *plan["factors"], "ArrDelay", "ArrDel15"}
    types = {name: "float32" for name in numbers if name not in RIVER_FACTORS}
    flights = pd.read_csv(plan["scored"], usecols=list(names), dtype=types)
    departure, arrival = (minutes(flights[name]) for name in TIMES)
    times = pd.DataFrame(
        {
            "scored": departure - plan["leadMinutes"],
            "known": np.fmax(departure, arrival + flights.ArrDelay.fillna(15)),
            "date": flights.Year * 10000 + flights.Month * 100 + flights.DayOfMonth,
        }
    )
    dates = np.unique(times.date)
    several_years = dates[0] // 10000 < dates[-1] // 10000
    first_test_date = dates[-1] // 10000 * 10000 if several_years else dates[-((len(dates) + 4) // 5)]
    times["test"] = times.date >= first_test_date
    times["train"] = ~times.test & (times.known < times.scored[times.test].min())
    labelled = flights.ArrDel15.notna()
    return flights[labelled].reset_index(drop=True), times[labelled].reset_index(drop=True)


def lightgbm(flights, times, plan):
    """The settings of groundstop's boosting, and the same last tenth of the training rows to stop by."""
    import lightgbm as lgb

    ours = plan["settings"]
    x = flights[plan["factors"] + plan["numbers"]].astype({name: "category" for name in plan["factors"]})
    rows = np.flatnonzero(times.train)
    fitted, held = np.split(rows, [round(len(rows) * (1 - ours["validation"]))])
    training = lgb.Dataset(x.iloc[fitted], flights.ArrDel15.iloc[fitted])
    settings = {
        "objective": "binary",
        "max_depth": ours["depth"],
        "num_leaves": min(ours["leaves"], 2 ** ours["depth"]),
        "min_data_in_leaf": ours["minLeafRows"],
        "max_bin": ours["bins"],
        "bagging_fraction": ours["rowShare"],
        "bagging_freq": 1,
        "feature_fraction": ours["columnShare"],
        "learning_rate": ours["learningRate"],
        "lambda_l2": ours["leafL2"],
        "early_stopping_round": ours["patience"],
        "num_threads": plan["threads"],
        "force_row_wise": True,
        "deterministic": True,
        "seed": 1,
        "verbose": -1,
    }
    validation = training.create_valid(x.iloc[held], flights.ArrDel15.iloc[held])
    model = lgb.train(settings, training, ours["rounds"], valid_sets=[validation])
    return model.predict(x[times.test], num_threads=plan["threads"])


def river(flights, times, plan):
    """Scaled numbers and one-hot factors. Each flight is scored at its time, and learned when its outcome comes."""
    from river import linear_model, optim, preprocessing

    numbers = [name for name in plan["numbers"] if name not in RIVER_FACTORS]
    values = flights[numbers].to_numpy()
    levels = flights[RIVER_FACTORS].to_numpy()
    labels = (flights.ArrDel15 == 1).tolist()
    scaler = preprocessing.StandardScaler()
    model = linear_model.LogisticRegression(optimizer=optim.AdaGrad(plan.get("rate", RIVER_RATE)), intercept_lr=0.001)
    count = len(flights)
    # A stable sort puts scores before outcomes at equal times.
    events = np.argsort(np.concatenate([times.scored, times.known]), kind="stable")
    is_test = times.test.tolist()
    pending = {}
    predictions = np.full(count, np.nan)
    for event in events.tolist():
        if event >= count:
            model.learn_one(pending.pop(event - count), labels[event - count])
            continue
        present = {name: value for name, value in zip(numbers, values[event].tolist()) if value == value}
        scaler.learn_one(present)
        x = scaler.transform_one(present)
        for name, level in zip(RIVER_FACTORS, levels[event]):
            x[f"{name}={level}"] = 1.0
        pending[event] = x
        if is_test[event]:
            predictions[event] = model.predict_proba_one(x)[True]
    return predictions[times.test]


def main():
    with open(sys.argv[1], encoding="utf-8") as file:
        plan = json.load(file)
    flights, times = read_flights(plan)
    predictions = {"lightgbm": lightgbm, "river": river}[plan["peer"]](flights, times, plan)
    labels = flights.ArrDel15[times.test].astype(int)
    pd.DataFrame({"ArrDel15": labels, "Prediction": predictions}).to_csv(plan["out"], index=False)


if __name__ == "__main__":
    main()
