# Seconds for adelie's group lasso on the work of one `vgpencr cv` (11 paths of 100 lambdas, one thread), without reading or
# building the design, and then its lowest CV error. The argument is as for grpreg.R. Needs adelie installed.
source("cases.R"); file <- commandArgs(TRUE)[1]; d <- read.csv(file); suppressMessages(library(adelie))
if (file == "nhanes.csv") {
  design <- stack_blocks(nhanes_blocks(d)); y <- drop(scale(log(d$TELOMEAN)))
} else {
  design <- stack_blocks(lapply(d[-1], ns, df = 4)); y <- d$y
}
X <- scale(design$X); starts <- which(!duplicated(design$g)); set.seed(1); fold <- sample(rep_len(1:10, length(y)))
path <- function(rows, ...) grpnet(X[rows, ], glm.gaussian(y[rows]), groups = starts, standardize = FALSE, early_exit = FALSE, ...)
seconds <- system.time({
  lambda <- path(fold > 0)$state$lmda_path
  errors <- sapply(1:10, function(k) colSums((y[fold == k] - predict(path(fold != k, lambda = lambda), X[fold == k, ]))^2))
})[["elapsed"]]
cat(seconds, min(rowSums(errors)) / length(y), "\n")
