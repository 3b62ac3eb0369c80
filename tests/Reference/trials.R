# Writes trials/: R's esoph (Breslow and Day, 1980), and what glm makes of its cases and controls. Run it in this folder.
# It needs sandwich and jsonlite. The columns w, o and fold are made up.
rows <- seq_len(nrow(esoph))
d <- with(esoph, data.frame(
  age = as.integer(agegp), alcohol = as.integer(alcgp), tobacco = as.integer(tobgp), ncases, ncontrols,
  w = 1 + rows %% 4 / 2, o = rows %% 3 / 10, fold = 1 + rows %% 3
))
write.csv(d, "trials/esoph.csv", row.names = FALSE, quote = FALSE)

strict <- list(epsilon = 1e-13)
formula <- cbind(ncases, ncontrols) ~ age + factor(alcohol) + factor(tobacco)
fit <- glm(formula, binomial, d, control = strict)
weighted <- suppressWarnings(glm(update(formula, ~ . + offset(o)), binomial, d, weights = w, control = strict))
trials <- weights(fit)

# A row weighs by its variance under the null model, up to 1.
shares <- pmin(1, trials * prod(colSums(d[c("ncases", "ncontrols")]) / sum(trials)))
dispersion <- weighted.mean(residuals(fit, "pearson")^2, shares) * nrow(d) / fit$df.residual

# The wider of the quasi-binomial interval and the sandwich's, as docs/reference/method.md has them. Leverages leave out the intercept's.
half_width <- function(column) {
  leverages <- hatvalues(fit) - fit$weights / sum(fit$weights)
  parts <- drop(sandwich::estfun(fit) %*% vcov(fit)[, column])^2 / (1 - leverages)
  effective <- function(parts) sum(parts)^2 / sum(parts^2)
  freedom <- min(3 * effective(parts), effective(fit$weights * drop(model.matrix(fit) %*% vcov(fit)[, column])^2) - 1)
  robust <- sum(parts) * nrow(d) / (nrow(d) - 1)
  cap <- if (freedom < 10) Inf else robust / (1 - 2 / (9 * freedom) - 1.2816 * sqrt(2 / (9 * freedom)))^3
  max(qt(0.975, fit$df.residual) * sqrt(min(max(1, dispersion) * vcov(fit)[column, column], cap)), qt(0.975, freedom) * sqrt(robust))
}

held_out <- unsplit(lapply(1:3, function(fold) predict(update(fit, data = d[d$fold != fold, ]), d[d$fold == fold, ], "response")), d$fold)
pairs <- outer(d$ncases, d$ncontrols) * outer(d$fold, d$fold, "==")
expected <- list(
  coefficients = coef(fit), weighted = coef(weighted), fitted = fitted(fit), dispersion = dispersion,
  wald = qnorm(0.975) * sqrt(diag(vcov(fit)))[-1], half_widths = sapply(seq_along(coef(fit))[-1], half_width), held_out = held_out,
  scores = c(
    mean(binomial()$dev.resids(fit$y, held_out, trials)), sum(pairs * (sign(outer(held_out, held_out, "-")) + 1) / 2) / sum(pairs),
    sum(d$ncases * (1 - held_out)^2 + d$ncontrols * held_out^2) / sum(trials)
  )
)
lines <- vapply(lapply(expected, unname), jsonlite::toJSON, "", digits = 10)
writeLines(c("{", paste0('  "', names(lines), '": ', lines, c(rep(",", length(lines) - 1), "")), "}"), "trials/expected.json")
