# Writes inference.csv and inference.expected.json: tests and standard errors of fits without a penalty.
# Run it in this folder. It needs survival, sandwich, clubSandwich and jsonlite.
library(survival)

set.seed(14)
n <- 240
id <- rep(1:60, each = 4)
d <- data.frame(
  id,
  a = round(rnorm(60)[id] + rnorm(n) / 2, 3),
  b1 = round(rnorm(n), 3),
  b2 = round(rexp(n), 3),
  c = rbinom(n, 1, 0.3),
  w = sample(1:3, n, replace = TRUE),
  o = round(runif(n), 2)
)
f <- 0.5 * d$a + 0.3 * d$b1 - 0.3 * d$b2 + rnorm(60)[id] / 2
d$gaussian <- round(f + exp(d$c) * rnorm(n), 3)
d$binomial <- rbinom(n, 1, plogis(f))
d$poisson <- rpois(n, exp(f + d$o))
d$cox <- ceiling(4 * rexp(n, exp(f)))
d$status <- rbinom(n, 1, 0.75)
write.csv(d, "inference.csv", row.names = FALSE, quote = FALSE)
d$w <- d$w / mean(d$w)

errors <- function(covariance) unname(tail(sqrt(diag(as.matrix(covariance))), 4))

of_glm <- function(family) {
  d$y <- d[[family]]
  fit <- glm(y ~ a + b1 + b2 + c + offset(o), family, d)
  weighted <- suppressWarnings(update(fit, weights = d$w, control = list(epsilon = 1e-13)))
  without <- suppressWarnings(update(weighted, . ~ . - b1 - b2))
  dispersion <- sum(residuals(weighted, "pearson")^2) / weighted$df.residual
  dispersion <- switch(family, gaussian = dispersion, poisson = max(1, dispersion), 1)
  list(
    coefficients = unname(coef(weighted)[-1]),
    classical = errors(summary(weighted)$cov.unscaled * dispersion),
    clustered = errors(sandwich::vcovCL(weighted, d$id, type = "HC0", cadjust = FALSE)),
    corrected = errors(clubSandwich::vcovCR(fit, d$id, type = "CR2")),
    f = (deviance(without) - deviance(weighted)) / 2 / dispersion
  )
}

of_cox <- function(ties) {
  fit <- coxph(Surv(cox, status) ~ a + b1 + b2 + c + offset(o), d, weights = d$w, ties = ties, cluster = d$id)
  without <- coxph(Surv(cox, status) ~ a + c + offset(o), d, weights = d$w, ties = ties)
  list(
    coefficients = unname(coef(fit)),
    classical = errors(fit$naive.var),
    clustered = errors(fit$var),
    f = fit$loglik[2] - without$loglik[2]
  )
}

expected <- c(
  sapply(c("gaussian", "binomial", "poisson"), of_glm, simplify = FALSE),
  sapply(c("efron", "breslow"), of_cox, simplify = FALSE)
)
jsonlite::write_json(expected, "inference.expected.json", digits = 12, auto_unbox = TRUE, pretty = TRUE)
