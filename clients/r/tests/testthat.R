library(testthat)
library(vgpencr)

test_check("vgpencr")
