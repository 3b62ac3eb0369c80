skip_without_program()

cases <- data.frame(lapply(esoph, as.integer))
unselected <- function(fit) suppressWarnings(fit, classes = c("vgpencr_nothing_to_select", "vgpencr_overdispersion"))
strict_glm <- function(formula, data) glm(formula, binomial, data, control = list(epsilon = 1e-12))

test_that("counts with marked missing values have the fitted values, residuals and calibration of glm", {
  cases$alcgp[c(3, 40, 41, 77)] <- NA
  fit <- unselected(vgpencr(cbind(ncases, ncontrols) ~ keep(agegp + alcgp), cases, family = binomial, missing = "indicator", lambda = 1))
  filled <- transform(cases, lacks = is.na(alcgp), alcgp = replace(alcgp, is.na(alcgp), mean(alcgp, na.rm = TRUE)))
  reference <- strict_glm(cbind(ncases, ncontrols) ~ agegp + alcgp + lacks, filled)

  expect_equal(unname(coef(fit)), unname(coef(reference)), tolerance = 1e-6)
  expect_equal(fitted(fit), fitted(reference), tolerance = 1e-6)
  for (type in c("deviance", "pearson", "response")) {
    expect_equal(residuals(fit, type), residuals(reference, type), tolerance = 1e-6)
  }
  some <- transform(filled, link = predict(reference))[seq(1, 88, 2), ]
  figures <- assess_vgpencr(fit, cases[seq(1, 88, 2), ])$summary
  expect_equal(figures$events, sum(some$ncases))
  expect_equal(figures$error$mean, deviance(strict_glm(cbind(ncases, ncontrols) ~ 0 + offset(link), some)) / 44, tolerance = 1e-6)
  expect_equal(figures$calibration_slope$mean, coef(strict_glm(cbind(ncases, ncontrols) ~ link, some))[[2]], tolerance = 1e-6)
})

test_that("a matrix of counts must say which column has the successes", {
  x <- as.matrix(cases[c("agegp", "alcgp")])
  counts <- cbind(failures = cases$ncontrols, successes = cases$ncases)
  fit <- unselected(vgpencr(x, counts, group = c(0, 0), family = "binomial", lambda = 1))
  expect_equal(coef(fit), coef(strict_glm(cbind(ncases, ncontrols) ~ agegp + alcgp, cases)), tolerance = 1e-6)
  expect_error(vgpencr(x, unname(counts), family = binomial), "glm and glmnet", class = "vgpencr_error")
})
