skip_without_program()

visits <- transform(infert, w = 1 + seq_along(case) %% 3, education = factor(education, c("none", levels(education))))
visits$age[5] <- NA
kept <- suppressWarnings(
  vgpencr(case ~ keep(age + spontaneous + as.numeric(education)), visits, family = binomial, weights = w, subset = parity < 5, lambda = 1),
  classes = "vgpencr_warning"
)
classical <- glm(case ~ age + spontaneous + as.numeric(education), binomial, visits, weights = w, subset = parity < 5)

test_that("weights, subset, a family and as.numeric() of a factor mean what they do in glm", {
  expect_equal(coef(kept), coef(classical), tolerance = 1e-4)
  expect_equal(nobs(kept), nobs(classical))
  expect_equal(fitted(kept), fitted(classical), tolerance = 1e-4)
  expect_equal(residuals(kept), residuals(classical), tolerance = 1e-4)
  expect_match(kept$report, "data = visits, family = &quot;binomial&quot;, weights = w, subset = parity &lt; 5", fixed = TRUE)
})

test_that("augment joins the rows in use with their fitted values", {
  table <- augment(kept, visits, type.residuals = "pearson")

  expect_identical(table$stratum, visits[names(fitted(classical)), "stratum"])
  expect_equal(table$.resid, unname(residuals(classical, "pearson")), tolerance = 1e-4)
  expect_identical(augment(cars_fit(), newdata = mtcars)$.fitted, predict(cars_fit(), mtcars))
})

test_that("a family with another link is refused", {
  expect_error(vgpencr(case ~ age, visits, family = binomial("probit")), "probit", class = "vgpencr_bad_input")
  expect_error(vgpencr(case ~ age, visits, family = quasipoisson), "quasipoisson", class = "vgpencr_bad_input")
})

test_that("an option is found through a wrapper's dots, and a column only where it is meant", {
  options_of <- function(...) options_among(visits, parent.frame(), ...)
  wrapper <- function(...) options_of(...)
  local_name <- "parity"

  expect_identical(wrapper(weights = w, fold_by = local_name), list(weights = "w", fold_by = "parity"))
  expect_identical(wrapper(weights = visits$w)$weights, visits$w)
  expect_identical(wrapper(weights = 1 / w)$weights, 1 / visits$w)
  w <- rev(visits$w)
  expect_warning(options_of(weights = w), "takes the column")
})

test_that("update changes the formula and the options", {
  changed <- function(old, new) deparse(updated_formula(old, new))
  smaller <- update(cars_fit(), log(.) ~ . - hp, folds = 4, keep_data = FALSE)

  expect_identical(deparse(formula(smaller)), "log(mpg) ~ ns(wt, df = 2) + factor(gear) + qsec")
  expect_equal(smaller$summary$folds, 4)
  expect_error(fitted(smaller), "keep_data")
  expect_identical(changed(y ~ ., . ~ . - a + ns(., df = 3)), "y ~ . - a + ns(., df = 3)")
  expect_identical(changed(y ~ a + b, ~ . * g), "y ~ a + b + g + a:g + b:g")
  expect_identical(changed(y ~ keep(a) + b + c, . ~ . - a), "y ~ b + c")
  expect_identical(changed(y ~ keep(a * g + b) + c, . ~ . - b - a:g + d), "y ~ keep(a + g) + c + d")
  expect_identical(changed(y ~ keep(group(a, b, name = "ab")) + c, . ~ . - a), "y ~ keep(group(b, name = \"ab\")) + c")
  expect_identical(changed(y ~ keep(a) + b, . ~ . - b + keep(b)), "y ~ keep(a) + keep(b)")
})

test_that("rows can only be omitted, and levels that begin like numbers stay text", {
  expect_length(options_among(visits, parent.frame(), na.action = na.omit), 0)
  expect_error(options_among(visits, parent.frame(), na.action = na.exclude), "indicator", class = "vgpencr_bad_input")
  expect_identical(
    parse_table("a,b,c,d\n55-64,120+,007,-1.5E-07\n", character()), data.frame(a = "55-64", b = "120+", c = "007", d = -1.5e-7)
  )
})

test_that("a fit of an earlier release gives what it can, and else says why not", {
  saved <- readRDS(test_path("saved", "0.2.0.rds"))$fit

  expect_equal(nobs(saved), 32)
  expect_identical(formula(saved)[[2]], quote(mpg))
  expect_error(residuals(saved), "earlier release", class = "vgpencr_bad_input")
  expect_error(update(saved, folds = 3), "earlier release", class = "vgpencr_bad_input")
})
