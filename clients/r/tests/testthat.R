library(testthat)
library(vgpencr)

junit <- Sys.getenv("JUNIT_FILE")
reporters <- c(CheckReporter$new(), if (nzchar(junit)) JunitReporter$new(file = junit))
test_check("vgpencr", reporter = MultiReporter$new(as.list(reporters)))
