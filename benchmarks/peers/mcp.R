# The groups that cross-validated group MCP selects at its lowest error, as the numbers of their covariates. The arguments are
# the family, and a simulated file whose covariates each get ns(df = 4). Needs grpreg installed.
source("cases.R"); family <- commandArgs(TRUE)[1]; d <- read.csv(commandArgs(TRUE)[2]); set.seed(1)
design <- stack_blocks(lapply(d[grep("^z", names(d))], ns, df = 4))
fit <- suppressWarnings(
  if (family == "cox") grpreg::cv.grpsurv(design$X, cbind(d$time, d$status), design$g, penalty = "grMCP")
  else grpreg::cv.grpreg(design$X, d$y, design$g, family = family, penalty = "grMCP"))
cat(unique(design$g[tail(coef(fit), ncol(design$X)) != 0]), "\n")
