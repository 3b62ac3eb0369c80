skip_without_program()

test_that("a kept term has its own p-value, and each row says where it comes from", {
  inference <- infer_vgpencr(stations ~ keep(depth * long + lat) + mag, quakes, repeats = 4)

  terms <- tidy(inference)
  depth <- terms[terms$term == "depth", ]

  expect_identical(depth$p.value, with(inference$significance, own_p_value[group == "depth"]))
  expect_lt(depth$p.value, depth$adj.p.value)
  expect_identical(terms$p.value[terms$term == "mag"], terms$adj.p.value[terms$term == "mag"])
  expect_identical(terms$fit, ifelse(terms$term == "mag", "significant", "kept"))
  expect_match(depth$at, "long")
  expect_identical(with(tidy(inference, by = "group"), p.value[group == "depth"]), depth$p.value)
})

test_that("a separated level has an open interval, which is plotted", {
  data <- transform(infert, rare = case == 1 & seq_along(case) <= 8)
  inference <- suppressWarnings(
    infer_vgpencr(case ~ keep(rare) + spontaneous, data, family = "binomial", repeats = 4), classes = "vgpencr_warning"
  )
  withr::local_pdf(NULL)

  plot(inference)
  limits <- confint(inference, "rareTRUE")

  expect_identical(limits[[2]], Inf)
  expect_gt(limits[[1]], 0)
  expect_identical(within_plot(limits[[2]]), graphics::grconvertX(1, "npc"))
  expect_identical(with(tidy(inference, exponentiate = TRUE), conf.high[term == "rareTRUE"]), Inf)
})
