"""glum on categorical columns, which it never expands into indicators."""

import json
import sys
import time

import numpy as np
import pandas as pd
from glum import GeneralizedLinearRegressor

plan = json.loads(sys.argv[1])
flights = pd.read_csv(plan["file"], usecols=["ArrDel15", *plan["factors"]], engine="pyarrow")
late = flights.pop("ArrDel15").to_numpy(float)
flights = flights.astype("category")

started = time.perf_counter()
# A penalty too small to move the deviance lets it solve a design that has an aliased column.
model = GeneralizedLinearRegressor(family="binomial", alpha=1e-10, l1_ratio=0, solver="irls-ls", drop_first=True)
model.fit(flights, late)
seconds = time.perf_counter() - started

log_odds = model.linear_predictor(flights)
deviance = 2 * np.sum(np.logaddexp(0, log_odds) - late * log_odds)
print(json.dumps({"rows": len(late), "deviance": deviance, "fitSeconds": seconds}))
