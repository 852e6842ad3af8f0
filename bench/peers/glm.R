# Usage: Rscript glm.R TABLE.csv FACTOR...
arguments <- commandArgs(trailingOnly = TRUE)
factors <- arguments[-1]
flights <- read.csv(arguments[1])
flights[factors] <- lapply(flights[factors], factor)
seconds <- system.time(
  fit <- glm(reformulate(factors, "ArrDel15"), binomial, flights, model = FALSE, y = FALSE)
)[["elapsed"]]
stopifnot(fit$converged)
cat(sprintf('{"rows": %d, "deviance": %.6f, "fitSeconds": %.3f}\n', nrow(flights), fit$deviance, seconds))
