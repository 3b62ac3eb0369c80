skip_without_program()

# `counts` has a row for each person, whose number is a multiple of 4, and a column for each variant.
write_plink <- function(counts, prefix) {
  codes <- replace(c(3, 2, 0)[counts + 1], is.na(counts), 1)
  writeBin(as.raw(c(0x6c, 0x1b, 1, 4^(0:3) %*% matrix(codes, 4))), paste0(prefix, ".bed"))
  writeLines(paste(1, colnames(counts), 0, seq_len(ncol(counts)), "A G"), paste0(prefix, ".bim"))
  writeLines(paste(0, rownames(counts), "0 0 0 -9"), paste0(prefix, ".fam"))
  prefix
}

test_that("a second cohort is scored without its absent variants and people, and what was filled in is said", {
  withr::local_seed(4)
  folder <- withr::local_tempdir()
  counts <- matrix(rbinom(360, 2, 0.4), 120, dimnames = list(paste0("p", 1:120), paste0("rs", 1:3)))
  data <- data.frame(IID = rownames(counts), y = drop(counts %*% c(1, 1, 1)) + rnorm(120))
  fit <- vgpencr(y ~ ., data, genotypes = write_plink(counts, file.path(folder, "first")), lambda = 0.01)
  second <- write_plink(counts[1:116, 1:2], file.path(folder, "second"))
  expected <- drop(cbind(1, counts[, 1:2], mean(counts[, 3])) %*% coef(fit))

  scores <- suppressWarnings(predict(fit, data, genotypes = second, absent_variants = "mean", ungenotyped = "drop", filled_in = TRUE))

  expect_equal(scores$prediction, unname(replace(expected, 117:120, NA)), tolerance = 1e-12)
  expect_true(all(scores$filled_in[1:116] > 0.1))
  expect_error(predict(fit, data[1:116, ], genotypes = second), '`absent_variants = "mean"`')
  expect_message(predict(fit, data, genotypes = write_plink(replace(counts, 1, NA), second)), class = "vgpencr_filled_in")
})

test_that("windows group the variants by length or by number", {
  withr::local_seed(5)
  counts <- matrix(rbinom(120, 2, 0.4), 40, dimnames = list(paste0("p", 1:40), paste0("rs", 1:3)))
  data <- data.frame(IID = rownames(counts), y = counts[, 1] + rnorm(40))
  prefix <- write_plink(counts, file.path(withr::local_tempdir(), "people"))
  groups <- function(size) vgpencr(y ~ ., data, genotypes = prefix, window = size, lambda = 0.01)$selection$group

  expect_identical(groups("2bp"), c("1:1-2", "1:3-4"))
  expect_identical(groups(2), c("1:rs1..rs2", "1:rs3..rs3"))
})
