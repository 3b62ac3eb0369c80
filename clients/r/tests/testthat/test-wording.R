test_that("an option's value is written as R would take it", {
  advice <- function(value) in_r_terms(list(list(text = "Try "), list(text = "", option = "fold-by", value = value)))

  expect_identical(advice("adaptive"), "Try `fold_by = \"adaptive\"`")
  expect_identical(advice("-9"), "Try `fold_by = -9`")
  expect_identical(advice("01"), "Try `fold_by = \"01\"`")
  expect_identical(advice("a\"b"), "Try `fold_by = \"a\\\"b\"`")
})

skip_without_program()

test_that("refusals name arguments with their values", {
  expect_error(cv_vgpencr(factor(am) ~ wt, mtcars), "give `family = \"binomial\"`.", fixed = TRUE)
  expect_error(cv_vgpencr(mpg ~ wt, mtcars, ties = "efron"), "`ties` applies only to `family = \"cox\"`.", fixed = TRUE)
  expect_error(cv_vgpencr(mpg ~ wt, mtcars, slots = 0), "`slots = 0` needs `listen`", fixed = TRUE)
  expect_error(cv_vgpencr(mpg ~ wt, mtcars, nfolds = 5), "take `nfolds`. Did you mean `folds`[?]$")
})

test_that("a warning reads the same when it comes and in the summary", {
  words <- "`inner_folds` has no effect without `nested`."

  expect_warning(fit <- cv_vgpencr(mpg ~ wt + hp + drat + gear, mtcars, folds = 4, inner_folds = 3, rule = "1se"), words, fixed = TRUE)
  expect_true(words %in% summary(fit)$warnings$message)
})

test_that("columns named like a flag or a result file keep their names", {
  data <- stats::setNames(mtcars[c("mpg", "wt", "hp")], c("mpg", "--x", "selection.csv"))
  fit <- vgpencr(mpg ~ ., data, lambda = 0.001)

  expect_output(print(fit), "--x", fixed = TRUE)
  expect_output(print(fit), "selection.csv", fixed = TRUE)
  data[["--x"]][1] <- NA
  expect_warning(vgpencr(mpg ~ ., data), "1 in '--x'", fixed = TRUE)
  expect_error(vgpencr(mpg ~ ., data, missing = "error"), "column '--x' has no value, and `missing` is", fixed = TRUE)
})

test_that("the printed table speaks of arguments and elements, and of a folder that is kept", {
  folder <- withr::local_tempdir()

  expect_output(print(vgpencr(mpg ~ wt + hp, mtcars, out = folder)), "with `lambda` or `level`.*Results are in")
  expect_output(print(infer_vgpencr(stations ~ ns(mag, df = 3) + depth, quakes, repeats = 4)), "$curves has 1 curve", fixed = TRUE)
})
