"""Fits and saves a model if the plan has `train`, and else tests the saved one."""

import json
import sys
import time

import lightgbm
import numpy as np
import pandas as pd

plan = json.loads(sys.argv[1])
flights = pd.read_csv(plan.get("train") or plan["test"], engine="pyarrow")
late = flights.pop("ArrDel15").to_numpy()
flights = flights.astype({name: "category" if name in ("Carrier", "Origin", "Dest") else "float32" for name in flights})

if "train" in plan:
    ours = plan["settings"]
    settings = {
        "objective": "binary",
        "max_depth": ours["depth"],
        "num_leaves": 2 ** ours["depth"],
        "max_bin": ours["bins"],
        "learning_rate": ours["learning-rate"],
        "min_data_in_leaf": ours["min-leaf-rows"],
        "lambda_l2": ours["leaf-l2"],
        "num_threads": plan["cores"],
        "verbose": -1,
    }
    started = time.perf_counter()
    model = lightgbm.train(settings, lightgbm.Dataset(flights, late), ours["rounds"])
    seconds = time.perf_counter() - started
    model.save_model(plan["model"])
    print(json.dumps({"rows": len(late), "trees": model.num_trees(), "fitSeconds": seconds}))
else:
    log_odds = lightgbm.Booster(model_file=plan["model"]).predict(flights, raw_score=True)
    print(json.dumps({"logLoss": np.mean(np.logaddexp(0, log_odds) - late * log_odds)}))
