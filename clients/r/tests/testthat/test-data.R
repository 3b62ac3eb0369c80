skip_without_program()

test_that("levels keep their order and spelling, and the text NA is no gap", {
  data <- data.frame(
    y = mtcars$mpg, code = factor(mtcars$gear, 5:3, c("10", "02", " 2")), land = ifelse(mtcars$am == 1, "NA", "DE"),
    ` spaced ` = mtcars$wt, check.names = FALSE
  )

  fit <- vgpencr(y ~ ., data, level = 0.5)

  expect_named(coef(fit), c("(Intercept)", "code02", "code 2", "landNA", " spaced "))
  expect_equal(predict(fit, data), drop(unname(model.matrix(y ~ ., data)) %*% coef(fit)), tolerance = 1e-12)
})

test_that("a column of dates or lists is refused only if it is used", {
  data <- transform(mtcars[c("mpg", "wt", "hp")], day = as.Date("2024-01-01") + 1:32)
  data$notes <- as.list(1:32)

  expect_named(coef(vgpencr(mpg ~ . - day - notes, data, level = 0.5)), c("(Intercept)", "wt", "hp"))
  expect_error(vgpencr(mpg ~ wt + day, data), "'day' holds dates", class = "vgpencr_unusable_column")
})

test_that("a formula may use R's constants, to the last bit", {
  knots <- c(3, 3 + 1 / 3)

  fit <- vgpencr(mpg ~ splines::ns(wt, knots = knots) + hp, mtcars, level = 0.5)

  expect_identical(unlist(jsonlite::parse_json(fit$model)$features[[1]]$knots)[2:3], knots)
})

test_that("a formula may follow its data, and may be a text", {
  expected <- coef(vgpencr(mpg ~ wt + hp, mtcars, level = 0.5))

  expect_identical(coef(mtcars |> vgpencr(formula = mpg ~ wt + hp, level = 0.5)), expected)
  expect_identical(coef(vgpencr("mpg ~ wt + hp", mtcars, level = 0.5)), expected)
})

test_that("a matrix and its groups give the formula's model, in the matrix's order", {
  x <- as.matrix(mtcars[c("wt", "hp", "disp", "qsec")])
  weights <- rep(1:2, 16)
  formula <- mpg ~ keep(qsec) + group(wt, disp) + hp
  expected <- vgpencr(formula, cbind(mtcars, weights), weights = "weights", level = 0.9)

  fit <- vgpencr(x, mtcars$mpg, group = c(-1, 2, -1, 0), weights = weights, level = 0.9)

  expect_identical(coef(fit), coef(expected)[c("(Intercept)", colnames(x))])
  expect_identical(fit$selection$group, c("qsec", "-1", "2"))
  expect_identical(predict(fit, x[, 4:1]), predict(expected, mtcars))
  expect_error(predict(fit, unname(x[, 1:3])), "has 3 columns", class = "vgpencr_unknown_column")
})

test_that("a column in two groups has the sum of its copies", {
  x <- as.matrix(mtcars[c("wt", "hp", "qsec")])

  fit <- vgpencr(x, mtcars$mpg, data.frame(column = c("wt", "hp", "wt", "qsec"), group = c(1, 1, 2, 2)), lambda = 0.1)

  expect_equal(predict(fit, x), drop(unname(cbind(1, x)) %*% coef(fit)), tolerance = 1e-12)
})

test_that("a sparse matrix gives the dense one's model", {
  skip_if_not_installed("Matrix")
  withr::local_seed(2)
  x <- Matrix::rsparsematrix(80, 6, 0.4, rand.x = rnorm)
  colnames(x) <- c("y", " a", "b`c", "d\te", "f", "g")
  y <- 3 * x[, 2] + rnorm(80)
  group <- c(1, 2, 0, 2, 3, 3)

  sparse <- cv_vgpencr(x, y, group, folds = 4)

  expect_identical(coef(sparse), coef(cv_vgpencr(as.matrix(x), y, group, folds = 4)))
  expect_equal(predict(sparse, x), drop(cbind(1, as.matrix(x)) %*% coef(sparse)), tolerance = 1e-12)
})

test_that("a Surv object is the response of a Cox model", {
  skip_if_not_installed("survival")
  data <- survival::veteran
  x <- unname(as.matrix(data[c("karno", "age", "diagtime")]))

  fit <- cv_vgpencr(x, survival::Surv(data$time, data$status), family = "cox", folds = 4)
  predictions <- predict(fit, x[1:2, ], times = c(30, 90))

  expect_lt(coef(fit)[["V1"]], 0)
  expect_named(predictions, c("prediction", "survival_30", "survival_90"))
  expect_true(all(predictions$survival_30 > predictions$survival_90))
})

test_that("arguments that do not fit together are refused before anything runs", {
  x <- as.matrix(mtcars[2:4])

  expect_error(cv_vgpencr(x, 1:5), "5 values", class = "vgpencr_error")
  expect_error(cv_vgpencr(x, mtcars$mpg, 1:2), "3 columns", class = "vgpencr_bad_groups")
  expect_error(cv_vgpencr(x[, c(1, 1)], mtcars$mpg), "two columns named 'cyl'")
  expect_error(cv_vgpencr(mpg ~ wt), "`data` must be")
  expect_error(cv_vgpencr(mpg ~ wt, mtcars, 5), "need their names")
  expect_error(cv_vgpencr(mpg ~ wt, mtcars, weights = 1:3), "32 rows")
  expect_error(cv_vgpencr(mpg ~ wt, mtcars, family = mean), "`family` must be")
})
