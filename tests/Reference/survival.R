# Writes survival/: public data, and what the package survival makes of it with strata, start times and matched sets.
# Run it in this folder. Needs survival and jsonlite.
#
# heart (Crowley and Hu, 1977), flchain (Dispenzieri and others, 2012), veteran (Kalbfleisch and Prentice, 1980) and mgus2 (Kyle and
# others, 2002) are from Terry Therneau's package survival, and infert (Trichopoulos and others, 1976) is from R's datasets.
# The columns w are made up, and sets.csv is simulated.
library(survival)
set.seed(1)
weighed <- function(data, by = seq_len(nrow(data))) cbind(data, w = 1 + as.integer(factor(by)) %% 4 / 2)
progression <- with(mgus2[1:400, ], data.frame(
  id, age, sex, time = ifelse(pstat == 1, ptime, futime), state = factor(ifelse(pstat == 1, 1, 2 * death), 0:2, c("none", "pcm", "death"))
))
sizes <- c(rep(2:9, 8), 40, 150)
sets <- data.frame(set = rep(seq_along(sizes), sizes), x = round(rnorm(sum(sizes)), 2), z = rbinom(sum(sizes), 1, 0.4))
sets$case <- rbinom(nrow(sets), 1, plogis(rnorm(length(sizes))[sets$set] + sets$x - sets$z))
sets$half <- seq_len(nrow(sets)) %% 2
tables <- list(
  heart = weighed(heart[c("id", "start", "stop", "event", "age", "year", "surgery", "transplant")]),
  flchain = weighed(flchain[c("age", "sex", "lambda", "mgus", "futime", "death")]),
  veteran = weighed(veteran[c("time", "status", "trt", "celltype", "karno", "age", "prior")]),
  infert = infert[c("case", "spontaneous", "induced", "stratum", "pooled.stratum", "age")],
  finegray = finegray(Surv(time, state) ~ id + age + sex, progression, etype = "pcm"),
  sets = sets
)
for (name in names(tables)) write.csv(tables[[name]], sprintf("survival/%s.csv", name), row.names = FALSE, quote = FALSE)

strict <- coxph.control(eps = 1e-12, toler.chol = 1e-13, iter.max = 50)
cox <- function(table, response, terms, special = NULL, ties = "efron", weights = NULL, times) {
  data <- tables[[table]]
  data$weight <- if (is.null(weights)) 1 else data[[weights]]
  formula <- as.formula(paste(response, "~", paste(c(terms, special), collapse = " + ")))
  fit <- suppressWarnings(coxph(formula, data, weights = weight, ties = ties, control = strict, model = TRUE, x = TRUE))
  cluster <- if (any(grepl("cluster", special))) data$id else seq_len(nrow(fit$y))
  rows <- c(1, 30, 100)
  curves <- lapply(rows, function(row) summary(survfit(fit, data[row, ], se.fit = FALSE), times, extend = TRUE)$surv)
  list(
    table = table, family = "cox", ties = ties, weights = weights,
    formula = paste(response, "~", paste(c(sprintf("keep(%s)", terms), special), collapse = " + ")),
    coefficients = I(unname(coef(fit))), errors = I(sqrt(diag(if (is.null(fit$naive.var)) fit$var else fit$naive.var))),
    robust = I(sqrt(colSums(rowsum(residuals(fit, "dfbeta", weighted = TRUE), cluster)^2))),
    concordance = fit$concordance[["concordance"]], rows = rows - 1, times = times, survival = unlist(curves)
  )
}
matched <- function(table, terms, set) {
  formula <- function(terms) sprintf("case ~ %s + strata(%s)", paste(terms, collapse = " + "), set)
  fit <- clogit(as.formula(formula(terms)), tables[[table]], control = strict)
  list(
    table = table, family = "binomial", formula = formula(sprintf("keep(%s)", terms)), coefficients = I(unname(coef(fit))),
    errors = I(sqrt(diag(fit$var))), deviance = -2 * fit$loglik[2], concordance = fit$concordance[["concordance"]]
  )
}

cases <- list()
for (ties in c("efron", "breslow")) {
  for (weights in list(NULL, "w")) {
    name <- function(table) paste(c(table, ties, if (!is.null(weights)) "weights"), collapse = "-")
    cases[[name("heart")]] <- cox(
      "heart", "Surv(start, stop, event)", c("age", "year", "surgery", "transplant"), "cluster(id)", ties, weights, c(30, 365)
    )
    cases[[name("flchain")]] <- cox(
      "flchain", "Surv(age, age + futime/365.25, death)", c("sex", "lambda", "mgus"), NULL, ties, weights, c(70, 85)
    )
    cases[[name("veteran")]] <- cox(
      "veteran", "Surv(time, status)", c("trt", "karno", "age"), "strata(celltype)", ties, weights, c(30, 150)
    )
  }
}
cases$`heart-strata` <- cox(
  "heart", "Surv(start, stop, event)", c("age", "transplant"), c("strata(surgery)", "cluster(id)"), weights = "w", times = c(30, 365)
)
cases$`veteran-crossed` <- cox("veteran", "Surv(time, status)", c("karno", "age"), "strata(celltype, trt)", times = c(30, 80))
cases$finegray <- cox(
  "finegray", "Surv(fgstart, fgstop, fgstatus)", c("age", "sex"), "cluster(id)", weights = "fgwt", times = c(60, 240)
)
cases$infert <- matched("infert", c("spontaneous", "induced"), "stratum")
cases$`infert-pooled` <- matched("infert", c("spontaneous", "induced"), "pooled.stratum")
cases$sets <- matched("sets", c("x", "z"), "set")
cases$`sets-large` <- matched("sets", c("x", "z"), "half")
lines <- vapply(cases, jsonlite::toJSON, "", auto_unbox = TRUE, digits = 10, null = "null")
writeLines(c("{", paste0('  "', names(cases), '": ', lines, c(rep(",", length(cases) - 1), "")), "}"), "survival/expected.json")
