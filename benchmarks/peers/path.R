# Seconds for one logistic path of adelie on all rows and one thread, without reading: at its defaults, and then with all 100 values.
# The arguments are the data, its response, the file from `vgpencr design`, and a run's coefficients.csv. Needs adelie installed.
suppressMessages(library(adelie))
arguments <- commandArgs(TRUE)
y <- read.csv(arguments[1])[[arguments[2]]]
y <- as.integer(factor(y)) - 1
X <- matrix(scan(arguments[3], sep = ",", skip = 1, quiet = TRUE), length(y), byrow = TRUE)
groups <- read.csv(arguments[4])$group[-1]
varies <- apply(X, 2, sd) > 0
X <- scale(X[, varies])
starts <- which(!duplicated(groups[varies]))
seconds <- function(...) system.time(grpnet(X, glm.binomial(y), groups = starts, standardize = FALSE, ...))[["elapsed"]]
cat(seconds(), seconds(early_exit = FALSE), "\n")
