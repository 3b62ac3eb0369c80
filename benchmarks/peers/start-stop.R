# Seconds for adelie's path of a stratified start-stop Cox model at its defaults, without reading the file. The arguments are
# that file, and the columns of each group.
arguments <- commandArgs(TRUE); d <- read.csv(arguments[1], colClasses = "numeric"); invisible(loadNamespace("adelie"))
X <- as.matrix(d[grep("^x", names(d))]); groups <- seq(1, ncol(X), as.integer(arguments[2]))
fit <- function() {
  response <- adelie::glm.cox(stop = d$stop, status = d$status, start = d$start, strata = as.integer(d$site) + 1L)
  adelie::grpnet(X, response, groups = groups)
}
cat(system.time(fit())[["elapsed"]], "\n")
