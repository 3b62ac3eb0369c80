# Writes the cases of the other responses and the adaptive prior into this folder: Rscript make-families.R
source("vgpencr.R"); source("families.R"); library(survival); set.seed(20261221)
save <- function(value, name) jsonlite::write_json(value, paste0(name, ".expected.json"), digits = 11, auto_unbox = TRUE)

# Times are whole numbers from 0, so ties are heavy. The counts are overdispersed.
responses <- function(f, name, X) {
  n <- length(f); o <- round(rnorm(n, sd = .4), 2); event <- rexp(n, exp(f + o)); censor <- rexp(n, .3)
  data <- data.frame(IID = paste0("p", seq_len(n)), y = round(f + rnorm(n), 3), ill = rbinom(n, 1, plogis(f + o - .5)),
    count = rnbinom(n, mu = exp(.5 + f / 2 + o), size = 4), time = pmin(12, floor(4 * pmin(event, censor))),
    status = as.integer(event < censor), o, w = round(runif(n, .3, 3), 2), fold = sample(rep_len(1:4, n)), X)
  write.csv(data, paste0(name, ".csv"), row.names = FALSE, quote = FALSE)
  data
}
columns <- function(n, p) {
  X <- round(matrix(rnorm(n * p), n) + .6 * rnorm(n), 2); colnames(X) <- paste0("x", seq_len(p)); X
}
problem <- function(data, family, ties, weighted, sizes, kept) {
  w <- if (weighted) data$w else rep(1, nrow(data)); response <- c(gaussian = "y", binomial = "ill", poisson = "count", cox = "time")
  list(X = as.matrix(data[paste0("x", seq_len(sum(sizes)))]), y = data[[response[family]]], status = data$status, w = w / mean(w),
       offset = data$o * (weighted && family != "gaussian"), g = rep(seq_along(sizes), sizes), kept = kept, family = family, ties = ties)
}
kinds <- list(binomial = c("binomial", "efron"), poisson = c("poisson", "efron"), efron = c("cox", "efron"), breslow = c("cox", "breslow"))

# x3 to x6 count alleles, and the last two are rare enough to be stored as sparse.
X <- columns(160, 18); X[, 3:6] <- sapply(c(.4, .3, .1, .08), function(share) rbinom(160, 2, share)); X[, 2] <- 50 + 10 * X[, 2]
tall <- responses(drop(X[, c(1, 2, 3, 5, 8)] %*% c(.5, .06, -.7, .8, -.6)) - 2.6, "responses", X)
X <- columns(44, 96); wide <- responses(drop(X[, 1:4] %*% c(.5, 1, -1, .7)), "responses-wide", X)

# Maximum likelihood by glm and coxph, with no code of ours but the sums over folds.
likelihood_fit <- function(d) {
  if (d$family == "cox") {
    return(coxph(Surv(y, status) ~ X + offset(offset), d[c("y", "status", "X", "offset")], weights = d$w, ties = d$ties, eps = 1e-11))
  }
  glm(d$y ~ d$X, paste0("quasi", d$family), weights = d$w, offset = d$offset, epsilon = 1e-14)
}
unpenalised <- list()
for (kind in names(kinds)) for (weighted in c(FALSE, TRUE)) {
  d <- problem(tall, kinds[[kind]][1], kinds[[kind]][2], weighted, rep(1, 6), 1:6); fit <- likelihood_fit(d)
  whole <- function(fit) unname(c(if (d$family == "cox") 0, coef(fit)))
  case <- c(list(coefficients = unname(coef(fit))), held_out(d, tall$fold, lapply(1:4, function(k) whole(likelihood_fit(take(d, tall$fold != k))))))
  if (d$family == "poisson") case$dispersion <- pearson_of(d, fitted(fit)) / fit$df.residual
  if (d$family == "cox") {
    first <- data.frame(offset = d$offset[1:3]); first$X <- d$X[1:3, ]
    case$survival <- as.vector(summary(survfit(fit, first, se.fit = FALSE), times = c(0, 1, 2.5, 7, 12))$surv)
  }
  unpenalised[[paste0(kind, if (weighted) "-weighted")]] <- case
}
save(unpenalised, "unpenalised")

# Tall data runs a set number of cycles, with weights and offsets. Wide data runs by the stopping rule.
cycles <- list(); kinds$gaussian <- c("gaussian", "efron")
for (shape in c("tall", "wide")) for (kind in names(kinds)) for (prior in c("horseshoe", "adaptive")) {
  if (kind == "gaussian" && prior == "horseshoe" || kind == "breslow" && shape == "wide") next
  is_tall <- shape == "tall"; data <- get(shape); sizes <- if (is_tall) c(1, 1, 4, 3, 2, 1, 3, 3) else c(1, rep(3, 29), 8)
  d <- problem(data, kinds[[kind]][1], kinds[[kind]][2], is_tall, sizes, 1)
  fit <- function(d) posterior(d, get(prior), if (is_tall) 12)
  q <- fit(d); lambda <- closer_grid(q, 8)
  folds <- lapply(1:4, function(k) { part <- take(d, data$fold != k); models(part, fit(part), lambda) })
  scores <- sapply(seq_along(lambda), function(step) held_out(d, data$fold, lapply(folds, function(B) B[, step])))
  cycles[[paste(shape, kind, prior, sep = "-")]] <- list(
    sizes = sizes, elbo = q$elbo, lambda = lambda, error = scores["error", ], path = as.vector(models(d, q, lambda)))
  cat(shape, kind, prior, "cycles", length(q$elbo), "error", round(scores["error", ], 3), "\n")
}
save(cycles, "cycles")
