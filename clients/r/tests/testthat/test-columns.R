skip_without_program()

lung_data <- function() {
  testthat::skip_if_not_installed("survival")
  data <- stats::na.omit(survival::lung[c("time", "status", "age", "sex", "ph.ecog")])
  data$s <- survival::Surv(data$time, data$status)
  data
}

cox_coefficients <- function(...) {
  stats::coef(vgpencr::vgpencr(..., family = "cox", level = 0.5))
}

test_that("a Surv column is a response, with the estimates of coxph", {
  data <- lung_data()

  inference <- infer_vgpencr(s ~ keep(sex + ph.ecog) + age, data, family = "cox", repeats = 2)

  expect_equal(coef(inference)[1:2], coef(survival::coxph(s ~ sex + ph.ecog + age, data))[1:2], tolerance = 1e-6)
})

test_that("a Surv response may be named in any way, and its sources stay out of the dot", {
  data <- lung_data()
  expected <- cox_coefficients(Surv(time, status == 2) ~ age + sex + ph.ecog, data)
  outside <- data$s
  awkward <- stats::setNames(data, c("a~b.time", "status", "age", "sex", "ph.ecog", "a~b"))

  expect_identical(expect_no_warning(cox_coefficients(s ~ ., data)), expected)
  expect_identical(expect_no_warning(cox_coefficients("(s) ~ . - time", data)), expected)
  expect_identical(cox_coefficients(`a~b` ~ ., awkward), expected)
  expect_identical(cox_coefficients(outside ~ ., data[1:5]), expected)
  expect_identical(cox_coefficients(data[3:5], data["s"]), expected)
  expect_identical(cox_coefficients(data[3:5], data.frame(status = data$status == 2, time = data$time)), expected)
  expect_identical(cox_coefficients(data[3:5], survival::Surv(data$time, factor(data$status, 1:2, c("alive", "dead"))), event = "dead"),
                   expected)
})

test_that("columns with several values in a row matter only where they are used", {
  data <- lung_data()
  data$late <- survival::Surv(data$time, data$status, type = "left")
  data$pair <- cbind(data$age, data$sex)
  data$scaled <- scale(data$age)
  fit <- vgpencr(age ~ sex + ph.ecog, data, level = 0.5)

  expect_identical(predict(fit, data), predict(fit, data[c("sex", "ph.ecog")]))
  expect_named(coef(vgpencr(time ~ scaled + sex, data, level = 0.5)), c("(Intercept)", "scaled", "sex"))
  expect_error(vgpencr(age ~ sex + s, data), "'s' holds a Surv object", class = "vgpencr_unusable_column")
  expect_error(vgpencr(age ~ pair, data), "'pair' holds several values", class = "vgpencr_unusable_column")
  expect_error(cox_coefficients(late ~ age, data), "type 'left'", class = "vgpencr_bad_response")
})

test_that("haven's missing values are missing in every role", {
  skip_if_not_installed("haven")
  coded <- transform(mtcars[c("mpg", "wt", "hp", "qsec")], line = rep(c("a", "b"), 16), w = rep(1:4, 8))
  plain <- coded
  for (row in 1:6) plain[row, row] <- NA
  coded$mpg <- haven::labelled_spss(replace(coded$mpg, 1, 999), c(refused = 999), na_values = 999)
  coded$wt <- haven::labelled_spss(replace(coded$wt, 2, -8), na_range = c(-Inf, -1))
  coded$hp <- haven::labelled_spss(replace(as.integer(coded$hp), 3, 997L), na_values = 0L, na_range = c(997L, 999L))
  coded$qsec <- haven::labelled(replace(coded$qsec, 4, haven::tagged_na("a")), c(skipped = haven::tagged_na("a")))
  coded$line <- haven::labelled_spss(replace(coded$line, 5, "X"), na_values = "X")
  coded$w <- haven::labelled_spss(replace(coded$w, 6, 9L), na_values = 9L)
  fit_of <- function(data) suppressWarnings(vgpencr(data[2:5], data$mpg, weights = data$w, level = 0.5), classes = "vgpencr_warning")

  fit <- fit_of(coded)

  expect_identical(fit$summary$rows_dropped, 6L)
  expect_identical(coef(fit), coef(fit_of(plain)))
  expect_warning(predictions <- predict(fit, coded), class = "vgpencr_no_prediction")
  expect_identical(which(is.na(predictions)), 2:5)
})

for (levels in list(c(TRUE, FALSE), c(FALSE, TRUE), c(1, 0), c(0, 1), c("yes", "no"))) {
  test_that(paste("factors with the levels", toString(levels), "have the event and the reference of glm"), {
    data <- with(infert, data.frame(y = factor(levels[1 + case], levels), x = factor(levels[1 + (spontaneous > 0)], levels), age, induced))

    inference <- suppressWarnings(
      infer_vgpencr(y ~ keep(x + age) + induced, data, family = "binomial", repeats = 2), classes = "vgpencr_event_assumed"
    )

    expect_equal(coef(inference)[1:2], coef(glm(y ~ x + age + induced, binomial, data))[2:3], tolerance = 1e-6)
  })
}

test_that("groups that have the columns' names are matched by them", {
  x <- as.matrix(mtcars[c("wt", "hp", "disp")])
  expected <- coef(vgpencr(x, mtcars$mpg, c(1, 0, 1), level = 0.9))

  expect_identical(coef(vgpencr(x, mtcars$mpg, c(hp = 0, disp = 1, wt = 1), level = 0.9)), expected)
  expect_error(vgpencr(x, mtcars$mpg, c(hp = 0, dsp = 1, wt = 1)), "none for 'disp'", class = "vgpencr_bad_groups")
})
