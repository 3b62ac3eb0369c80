skip_without_program()

test_that("a fit prints, is summarised and is tidied", {
  fit <- cars_fit()

  expect_output(print(fit), "32 rows, 6 columns, 4 groups")
  expect_false(grepl("Results are in", fit$printed))
  expect_identical(summary(fit)$coefficients$column, names(which(coef(fit) != 0)))
  expect_identical(tidy(fit)$estimate, unname(coef(fit)))
  expect_identical(tidy(fit, exponentiate = TRUE)$estimate, exp(unname(coef(fit))))
  expect_identical(with(tidy(fit, by = "group"), group[selected]), fit$summary$selected)
  expect_equal(glance(fit)[c("nobs", "groups", "folds")], data.frame(nobs = 32, groups = 4, folds = 5))
})

test_that("a fit survives saveRDS, with its report", {
  file <- withr::local_tempfile()
  saveRDS(cars_fit(), file)
  opened <- NULL
  withr::local_options(browser = function(url) opened <<- url)

  open_report(readRDS(file), withr::local_tempfile(), browse = TRUE)

  expect_identical(predict(readRDS(file), mtcars), predict(cars_fit(), mtcars))
  expect_match(readLines(opened, warn = FALSE), "<svg", all = FALSE)
})

test_that("a path without a model has a matrix of coefficients, and does not predict", {
  path <- vgpencr(mpg ~ wt + hp, mtcars, lambdas = 5)
  withr::local_pdf(NULL)
  plot(path, main = "Cars")

  expect_identical(dim(coef(path)), c(3L, 5L))
  expect_equal(unname(coef(path)[, 1]), c(mean(mtcars$mpg), 0, 0))
  expect_identical(unique(tidy(path)$lambda), path$path$lambda)
  expect_lt(par("usr")[3], min(coef(path)["wt", ]))
  expect_error(predict(path, mtcars), "no model")
})

test_that("the plot of a cross-validation spans its curve", {
  withr::local_pdf(NULL)
  plot(cars_fit())

  expect_gt(par("usr")[4], max(cars_fit()$cv_curve$error))
  expect_true(par("xlog"))
})

test_that("intervals surround predictions", {
  predictions <- predict(cars_fit(), mtcars, interval = 0.9)

  expect_true(all(predictions$lower < predictions$prediction & predictions$prediction < predictions$upper))
})

test_that("what a fit cannot give is refused, not ignored", {
  expect_error(coef(cars_fit(), s = 1), "`s`", class = "vgpencr_error")
  expect_error(predict(cars_fit(), mtcars, folds = 1), "`folds`", class = "vgpencr_bad_input")
  expect_error(predict(cars_fit()), "`newdata`")
  expect_error(confint(cars_fit()), "infer_vgpencr")
})

test_that("a hybrid fit keeps its background apart from its selection", {
  set.seed(1)
  x <- matrix(rnorm(80 * 100), 80, dimnames = list(NULL, paste0("x", 1:100)))
  fit <- cv_vgpencr(x, 3 * x[, 1] + drop(x %*% rnorm(100, sd = 0.15)) + rnorm(80, sd = 0.5), 1:100, prior = "hybrid", folds = 4)
  terms <- tidy(fit)[-1, ]

  expect_equal(terms$selected, terms$estimate != terms$background)
  expect_equal(which(tidy(fit, by = "group")$clear), 1)
  expect_equal(glance(fit)$background_share, fit$summary$background$share)
  expect_output(print(summary(fit)), "Every other column")
  expect_equal(unname(predict(fit, x)), unname(drop(cbind(1, x) %*% coef(fit))))
})
