# Seconds for cv.grpreg at its defaults (group lasso, 10 folds, 11 fits, up to 100 lambdas), without building the design.
# The argument is nhanes.csv, or a simulated file whose covariates each get ns(df = 4). Needs grpreg installed.
source("cases.R"); file <- commandArgs(TRUE)[1]; d <- read.csv(file)
if (file == "nhanes.csv") {
  design <- stack_blocks(nhanes_blocks(d)); y <- drop(scale(log(d$TELOMEAN)))
} else {
  design <- stack_blocks(lapply(d[-1], ns, df = 4)); y <- d$y
}
cat(system.time(suppressWarnings(grpreg::cv.grpreg(design$X, y, design$g, seed = 1)))[["elapsed"]], "\n")
