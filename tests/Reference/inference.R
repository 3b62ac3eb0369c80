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

# A count weighs by its expected value under the null model, up to 1.
dispersion_of <- function(fit) {
  family <- fit$family$family
  shares <- if (family == "poisson") pmin(1, fitted(glm(fit$y ~ 1, family, weights = weights(fit), offset = fit$offset))) else 1
  pearson <- sum(shares * residuals(fit, "pearson")^2) / mean(weights(fit) * shares) / fit$df.residual
  switch(family, gaussian = pearson, poisson = max(1, pearson), 1)
}

# The covariance with survey weights, if each row's variance is the family's. It is scaled to the residuals' own design effect.
working_covariance <- function(fit) {
  scores <- d$w * residuals(fit, "response")
  scale <- sum(scores^2) / sum(scores^2 / d$w) / weighted.mean(d$w, fit$weights)
  scale * crossprod(sqrt(d$w * fit$weights) * model.matrix(fit) %*% summary(fit)$cov.unscaled)
}

of_glm <- function(family) {
  d$y <- d[[family]]
  fit <- glm(y ~ a + b1 + b2 + c + offset(o), family, d, control = list(epsilon = 1e-13))
  weighted <- suppressWarnings(update(fit, weights = d$w))
  list(
    coefficients = unname(coef(weighted)[-1]),
    classical = errors(summary(weighted)$cov.unscaled * dispersion_of(weighted)),
    working = errors(working_covariance(weighted)),
    clustered = errors(sandwich::vcovCL(weighted, d$id, type = "HC0", cadjust = FALSE)),
    corrected = errors(clubSandwich::vcovCR(fit, d$id, type = "CR2")),
    f = (deviance(update(fit, . ~ . - b1 - b2)) - deviance(fit)) / 2 / dispersion_of(fit)
  )
}

of_cox <- function(ties) {
  fit <- coxph(Surv(cox, status) ~ a + b1 + b2 + c + offset(o), d, weights = d$w, ties = ties, cluster = d$id)
  unweighted <- coxph(Surv(cox, status) ~ a + b1 + b2 + c + offset(o), d, ties = ties)
  list(
    coefficients = unname(coef(fit)),
    classical = errors(fit$naive.var),
    clustered = errors(fit$var),
    f = unweighted$loglik[2] - update(unweighted, . ~ . - b1 - b2)$loglik[2]
  )
}

expected <- c(
  sapply(c("gaussian", "binomial", "poisson"), of_glm, simplify = FALSE),
  sapply(c("efron", "breslow"), of_cox, simplify = FALSE)
)
jsonlite::write_json(expected, "inference.expected.json", digits = 12, auto_unbox = TRUE, pretty = TRUE)
