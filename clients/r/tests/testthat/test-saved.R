skip_without_program()

test_that("fits that release 0.2.0 saved still print, tidy, plot and predict", {
  saved <- readRDS(test_path("saved", "0.2.0.rds"))
  withr::local_pdf(NULL)

  expect_output(print(summary(saved$fit)), "32 rows")
  expect_output(print(summary(saved$inference)), "family-wise")
  expect_identical(tidy(saved$fit), saved$terms)
  expect_identical(tidy(saved$inference)[names(saved$tests)], saved$tests)
  expect_identical(tidy(saved$inference, by = "group")[names(saved$groups)], saved$groups)
  expect_identical(plot(saved$inference), saved$inference)
  expect_equal(predict(saved$fit, mtcars), saved$predictions, tolerance = 1e-12)
})

test_that("a fit that commit 7b9d652 saved still shows its warnings and predicts", {
  saved <- readRDS(test_path("saved", "7b9d652.rds"))

  expect_output(print(summary(saved$fit)), "--inner-folds has no effect")
  expect_equal(predict(saved$fit, mtcars), saved$predictions, tolerance = 1e-12)
})
