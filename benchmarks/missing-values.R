# Held-out errors with --missing indicator, with dropping, and of glmnet after mean imputation, on public data with gaps.
#
#   Rscript benchmarks/missing-values.R PATH/TO/vgpencr [REPEATS]
#
# It needs the packages survival, glmnet and modeldata. Each method tunes itself within the same five outer training sets.
library(survival)

arguments <- commandArgs(trailingOnly = TRUE)
program <- arguments[1]
repeats <- if (length(arguments) > 1) as.integer(arguments[2]) else 1
outer_folds <- 5

cohort <- function(data, time, status, others) {
  data.frame(time = time, status = as.integer(status), data[setdiff(names(data), others)])
}
studies <- list(
  pbc = cohort(pbc, pbc$time, pbc$status == 2, c("id", "time", "status")),
  lung = cohort(lung, lung$time, lung$status == 2, c("inst", "time", "status")),
  # The chapter is the cause of death. glmnet refuses a time of 0.
  flchain = cohort(flchain, flchain$futime + 0.5, flchain$death, c("futime", "death", "chapter")),
  credit_data = with(modeldata::credit_data, data.frame(status = as.integer(Status == "bad"), modeldata::credit_data[-1]))
)

run <- function(...) {
  output <- system2(program, shQuote(c(...)), stdout = TRUE, stderr = FALSE)
  stopifnot(is.null(attr(output, "status")))
  output
}

vgpencr_links <- function(train, test, missing) {
  folder <- tempfile()
  on.exit(unlink(folder, recursive = TRUE))
  dir.create(folder)
  files <- file.path(folder, c("train.csv", "test.csv", "out"))
  write.csv(train, files[1], row.names = FALSE)
  write.csv(test, files[2], row.names = FALSE)
  model <- if (is.null(train$time)) c("status ~ .", "binomial") else c("Surv(time, status) ~ .", "cox")
  run("cv", files[1], "--formula", model[1], "--family", model[2], "--missing", missing, "--out", files[3])
  used <- jsonlite::fromJSON(file.path(files[3], "summary.json"))$rows
  stopifnot(missing == "drop" || used == nrow(train))
  read.csv(text = run("predict", file.path(files[3], "model.json"), files[2], "--type", "link"))$prediction
}

glmnet_links <- function(data, is_test) {
  frame <- model.frame(~ ., data[setdiff(names(data), c("time", "status"))], na.action = na.pass)
  x <- apply(model.matrix(~ ., frame)[, -1], 2, function(column) replace(column, is.na(column), mean(column[!is_test], na.rm = TRUE)))
  y <- if (is.null(data$time)) data$status[!is_test] else with(data[!is_test, ], Surv(time, status))
  fit <- glmnet::cv.glmnet(x[!is_test, ], y, family = if (is.null(data$time)) "binomial" else "cox")
  predict(fit, x[is_test, ], s = "lambda.min")[, 1]
}

# The deviance per row, and the AUC or Harrell's C. A Cox model has the risk sets of these rows alone.
scores <- function(rows, link) {
  stopifnot(!anyNA(link))
  if (is.null(rows$time)) {
    return(c(-2 * mean(dbinom(rows$status, 1, plogis(link), log = TRUE)), concordance(rows$status ~ link)$concordance))
  }
  y <- Surv(rows$time, rows$status)
  c(-2 * coxph(y ~ offset(link))$loglik / nrow(rows), concordance(y ~ link, reverse = TRUE)$concordance)
}

score_fold <- function(data, is_test) {
  test <- data[is_test, ]
  is_complete <- complete.cases(test)
  links <- list(
    indicator = vgpencr_links(data[!is_test, ], test, "indicator"), drop = vgpencr_links(data[!is_test, ], test, "drop"),
    glmnet = glmnet_links(data, is_test)
  )
  cbind(
    sapply(links, function(link) scores(test[is_complete, ], link[is_complete])),
    sapply(list(all_indicator = links$indicator, all_glmnet = links$glmnet), scores, rows = test)
  )
}

set.seed(1)
for (name in names(studies)) {
  data <- studies[[name]]
  partitions <- replicate(repeats, sample(rep_len(seq_len(outer_folds), nrow(data))), simplify = FALSE)
  folds <- simplify2array(do.call(c, lapply(partitions, function(fold) {
    lapply(seq_len(outer_folds), function(held_out) score_fold(data, fold == held_out))
  })))
  standard_error <- function(values) sd(values) / sqrt(outer_folds)
  table <- cbind(
    apply(folds, 1:2, mean), se_drop = apply(folds[, "drop", ], 1, standard_error),
    se_paired = apply(folds[, "indicator", ] - folds[, "drop", ], 1, standard_error)
  )
  rownames(table) <- c("deviance", "concordance")
  cat(sprintf("\n%s: %d rows, all used and predicted; %d are complete\n", name, nrow(data), sum(complete.cases(data))))
  print(round(table, 4), width = 140)
}
