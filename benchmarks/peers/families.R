# Seconds for a peer's cross-validated group lasso at its defaults, without reading or building the design. The arguments are
# grpreg or adelie, the family, a simulated file, the columns of each covariate's spline, and the folds. Needs that peer installed.
source("cases.R"); arguments <- commandArgs(TRUE); family <- arguments[2]; d <- read.csv(arguments[3], colClasses = "numeric")
design <- stack_blocks(lapply(d[grep("^z", names(d))], ns, df = as.integer(arguments[4])))
X <- design$X; g <- design$g; folds <- as.integer(arguments[5]); set.seed(1); invisible(loadNamespace(arguments[1]))
grpreg <- function() {
  if (family == "cox") return(grpreg::cv.grpsurv(X, cbind(d$time, d$status), g, nfolds = folds))
  grpreg::cv.grpreg(X, d$y, g, family = family, nfolds = folds)
}
adelie <- function() {
  response <- switch(family, binomial = adelie::glm.binomial(d$y), poisson = adelie::glm.poisson(d$y), cox = adelie::glm.cox(d$time, d$status))
  adelie::cv.grpnet(X, response, groups = which(!duplicated(g)), n_folds = folds)
}
cat(system.time(suppressWarnings(get(arguments[1])()))[["elapsed"]], "\n")
