"""Vowpal Wabbit's own driver reads and learns the whole file. Python only starts it."""

import json
import sys

from vowpalwabbit import Workspace

plan = json.loads(sys.argv[1])
pairs = [word for pair in plan["pairs"] for word in ("--quadratic", pair)]
workspace = Workspace(arg_list=[*plan["input"], *pairs, "--loss_function", "logistic", "--quiet"])
rows = workspace.get_weighted_examples()
print(json.dumps({"rows": round(rows), "logLoss": workspace.get_sum_loss() / rows}))
workspace.finish()
