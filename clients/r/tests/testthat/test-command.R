skip_without_program()

terms <- "`dose $(mg); 'x'` + ns(`IL-6 \u00b5g`, df = 3) + `=1+1` + smokes + diet +"
site_in_order <- "factor(site, levels = c('west', 'mid, \"old\"', 'east'))"
responses <- c(gaussian = "y", binomial = "ill", poisson = "visits", cox = "Surv(time, died)")

for (family in names(responses)) {
  test_that(paste("a", family, "model has the command's numbers"), {
    data <- awkward_data()
    folder <- withr::local_tempdir()
    csv <- write_exactly(data, file.path(folder, "data.csv"))
    formula <- paste(responses[[family]], "~", terms)
    run_command("cv", csv, "--formula", paste(formula, site_in_order), "--family", family, "--folds", "4", "--out", folder)
    written <- function(file, column) numbers_in(readLines(file.path(folder, file)), column)

    expect_warning(
      fit <- cv_vgpencr(as.formula(paste(formula, "site")), data, family = family, folds = 4),
      class = "vgpencr_rows_dropped"
    )
    expect_warning(predictions <- predict(fit, data[1:9, ]), class = "vgpencr_no_prediction")

    expect_identical(unname(coef(fit)), written("coefficients.csv", "coefficient"))
    expect_gt(sum(coef(fit) != 0), 1)
    expect_identical(fit$cv_curve$error, written("cv_curve.csv", "error"))
    expect_identical(fit$selection$frequency, written("selection.csv", "frequency"))
    expect_identical(predictions, numbers_in(run_command("predict", file.path(folder, "model.json"), csv), "prediction")[1:9])
    expect_true(all(c("dose $(mg); 'x'", "=1+1", "sitemid, \"old\"", "siteeast") %in% names(coef(fit))))
  })
}

test_that("an inference has the command's numbers, and its methods give them", {
  data <- na.omit(awkward_data())
  folder <- withr::local_tempdir()
  csv <- write_exactly(data, file.path(folder, "data.csv"))
  formula <- paste("y ~ keep(smokes) +", terms)
  run_command("infer", csv, "--formula", paste(formula, site_in_order), "--repeats", "6", "--level", "0.9", "--out", folder)
  written <- function(file, column) numbers_in(readLines(file.path(folder, file)), column)

  inference <- infer_vgpencr(as.formula(paste(formula, "site")), data, repeats = 6, level = 0.9)

  expect_identical(tidy(inference, by = "group")$p.value, written("significance.csv", "p_value"))
  expect_identical(inference$sets$probability, written("sets.csv", "probability"))
  expect_gt(nrow(inference$sets), 0)
  expect_identical(unname(coef(inference)), written("intervals.csv", "estimate"))
  expect_identical(unname(confint(inference)[, "5 %"]), written("intervals.csv", "lower"))
  expect_identical(tidy(inference)$conf.high, written("intervals.csv", "upper"))
  expect_identical(rownames(confint(inference, "dose $(mg); 'x'")), "dose $(mg); 'x'")
  expect_error(confint(inference, level = 0.95), "have level 0.9")
  expect_error(confint(inference, "=1+1"), "no interval")
  expect_output(print(summary(inference)), "lower")
  withr::local_pdf(NULL)
  plot(inference)
  expect_lt(par("usr")[1], min(confint(inference)[!startsWith(names(coef(inference)), "ns("), ]))
})

test_that("a factor gives the folds of its labels in a file", {
  data <- transform(mtcars, pair = factor(rep(1:16, 2), 16:1))
  csv <- write_exactly(data, withr::local_tempfile())

  expect_identical(
    cv_vgpencr(mpg ~ wt + hp, data, fold_by = data$pair, folds = 4)$cv_curve,
    cv_vgpencr(mpg ~ wt + hp, csv, fold_by = "pair", folds = 4)$cv_curve
  )
})
