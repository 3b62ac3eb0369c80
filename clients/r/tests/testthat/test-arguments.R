skip_without_program()

inference <- infer_vgpencr(stations ~ keep(depth + long) + mag + lat, quakes, repeats = 4, level = 0.9)

test_that("tidy gives limits only at the level that was computed", {
  expect_identical(tidy(inference, conf.int = TRUE, conf.level = 0.9)$conf.low, unname(confint(inference)[, 1]))
  expect_false("conf.low" %in% names(tidy(inference, conf.int = FALSE)))
  expect_error(tidy(inference, conf.level = 0.95), "have level 0.9", class = "vgpencr_bad_input")
})

test_that("no method ignores an argument in silence", {
  withr::local_pdf(NULL)
  path <- vgpencr(mpg ~ wt + hp, mtcars, lambdas = 5)
  objects <- list(cv_vgpencr = cars_fit(), vgpencr = path, vgpencr_inference = inference, summary.vgpencr = summary(inference))
  methods <- getNamespaceInfo("vgpencr", "S3methods")
  methods <- methods[methods[, 2] %in% names(objects) & methods[, 1] != "predict", ]
  complaint <- function(generic, object) tryCatch(capture.output(get(generic)(object, stray = 1)), condition = conditionMessage)

  expect_gte(nrow(methods), 10)
  for (row in seq_len(nrow(methods))) {
    expect_match(complaint(methods[[row, 1]], objects[[methods[[row, 2]]]]), "stray", info = toString(methods[row, 1:2]))
  }
  expect_error(predict(cars_fit(), mtcars, stray = 1), "`stray`")
  expect_warning(summary(inference, 0.9), "unnamed", class = "vgpencr_idle_option")
  expect_warning(tidy(cars_fit(), conf.int = TRUE), "`conf.int`", class = "vgpencr_idle_option")
  expect_warning(tidy(inference, by = "group", exponentiate = TRUE), "`exponentiate`", class = "vgpencr_idle_option")
  expect_warning(plot(path, pch = 2), "`pch`", class = "vgpencr_idle_option")
  expect_warning(plot(inference, "depth"), "unnamed", class = "vgpencr_idle_option")
})

test_that("a plot's marks take the style that is given", {
  page <- function(fit, ...) {
    file <- withr::local_tempfile()
    withr::with_pdf(file, plot(fit, ...), compress = FALSE)
    readLines(file, warn = FALSE)
  }

  for (fit in list(cars_fit(), vgpencr(mpg ~ wt + hp, mtcars, lambdas = 5), inference)) {
    expect_true("0.000 0.000 1.000 SCN" %in% page(fit, col = "blue"))
    expect_false("0.000 0.000 1.000 SCN" %in% page(fit))
  }
})
