# The other responses and the adaptive prior of docs/reference/method.md in plain R, with every Hessian written out. Source vgpencr.R first.
# A problem is a list of X, y, status (Cox), offset, w (with mean 1), g (each column's group), kept (groups), family and ties.
take <- function(d, rows) {
  d$X <- d$X[rows, , drop = FALSE]
  for (name in c("y", "status", "offset", "w")) d[[name]] <- d[[name]][rows]
  d
}

# One row for each event: the probability that its denominator gives to each row of the data.
risk_shares <- function(d, eta) {
  risk <- d$w * exp(eta - max(eta))
  do.call(rbind, lapply(unique(d$y[d$status == 1]), function(time) {
    tied <- d$y == time & d$status == 1; k <- sum(tied)
    t(sapply(seq_len(k) - 1, function(gone) {
      part <- risk * ((d$y >= time) - (d$ties == "efron") * tied * gone / k)
      c(mean(d$w[tied]), part / sum(part))
    }))
  }))
}

deviance_of <- function(d, eta) switch(d$family,
  gaussian = sum(d$w * (d$y - eta)^2),
  binomial = sum(binomial()$dev.resids(d$y, plogis(eta), d$w)),
  poisson = sum(poisson()$dev.resids(d$y, exp(eta), d$w)),
  cox = -2 * survival::coxph(survival::Surv(d$y, d$status) ~ offset(eta), weights = d$w, ties = d$ties)$loglik[1])

best_intercept <- function(d, eta) switch(d$family,
  gaussian = weighted.mean(d$y - eta, d$w),
  binomial = uniroot(function(a) sum(d$w * (d$y - plogis(a + eta))), c(-60, 60), tol = 1e-14)$root,
  poisson = log(sum(d$w * d$y) / sum(d$w * exp(eta))),
  cox = 0)

links <- function(d, Z, beta) { eta <- drop(Z %*% beta) + d$offset; eta + best_intercept(d, eta) }

# Pearson's statistic for counts, in which a row weighs by its expected count under the null model, up to 1.
pearson_of <- function(d, mean) {
  shares <- pmin(1, exp(d$offset + best_intercept(d, d$offset)))
  sum(d$w * shares * (d$y - mean)^2 / mean) / weighted.mean(shares, d$w)
}

# The gradient and the curvature of the log-likelihood, with the intercept profiled out.
derivatives <- function(d, Z, eta) {
  if (d$family == "cox") {
    shares <- risk_shares(d, eta); size <- shares[, 1]; P <- shares[, -1]; expected <- colSums(size * P)
    return(list(gradient = drop(crossprod(Z, d$w * d$status - expected)),
                S = crossprod(Z, expected * Z) - crossprod(sqrt(size) * P %*% Z)))
  }
  mean <- if (d$family == "binomial") plogis(eta) else exp(eta)
  v <- d$w * if (d$family == "binomial") mean * (1 - mean) else mean
  list(gradient = drop(crossprod(Z, d$w * (d$y - mean))), S = crossprod(Z, v * Z) - tcrossprod(crossprod(Z, v)) / sum(v))
}

# A prior is its state, with functions for the groups' precisions, its terms of the evidence, its update and its stopping rule.
horseshoe <- function(pg, information, p) list(
  state = rep(1, length(pg)),
  precision = function(b) b * information,
  objective = function(b) sum(pg / 2 * log(information) + lgamma((pg + 1) / 2) - log(pi) +
                                (pg + 1) / 2 * (1 - log((pg + 1) / (2 * b))) - log(1 + b)),
  update = function(b, m, squares, traces, used) (pg + 1) / (2 / (1 + b) + (m * squares + traces) * information),
  settled = function(before, now, tol) abs(now - before) < tol * abs(before))

adaptive <- function(pg, information, p) list(
  state = list(theta = max(1, p / 4), shape = 8, d = rep(max(1, p / 4), length(pg))),
  precision = function(s) s$d,
  objective = function(s) sum(pg * log(s$d)) / 2,
  update = function(s, m, squares, traces, used) {
    gamma <- pg - used * traces; q <- m * squares; theta <- s$theta * sum(gamma) / sum(used * q); a <- s$shape
    evidence <- function(a) sum(lgamma(a + gamma / 2) - lgamma(a) + a * log(a / theta) - (a + gamma / 2) * log(a / theta + q / 2))
    while (a > 1 && evidence(a / 2) > evidence(a)) a <- a / 2
    list(theta = theta, shape = a, d = (2 * a + gamma) / (2 * a / theta + q))
  },
  settled = function(before, now, tol) abs(now - before) < 200 * tol)

# With `cycles`, exactly so many. Otherwise by the stopping rule, with a fresh curvature in every step, as wide data has it.
posterior <- function(d, make_prior, cycles = NULL, tol = 1e-4) {
  n <- sum(d$w); rows <- length(d$y); g <- d$g; p <- length(g); pg <- tabulate(g); shrunk <- !seq_along(pg) %in% d$kept
  xm <- colSums(d$w * d$X) / n; Z <- sweep(d$X, 2, xm); xs <- sqrt(colSums(d$w * Z^2) / n); Z <- sweep(Z, 2, xs, "/")
  has_link <- d$family != "gaussian"; ym <- sum(d$w * d$y) / n
  ys <- if (has_link) 1 else sqrt(sum(d$w * (d$y - ym)^2) / n)
  information <- switch(d$family, gaussian = n, binomial = n * ym * (1 - ym), poisson = n * ym, cox = sum(d$w * d$status))
  prior <- make_prior(pg[shrunk], information, p); state <- prior$state; beta <- numeric(p); trace <- c(); used <- rep(1e-6, length(pg))
  if (d$family == "cox") tol <- tol / log(rows)
  follows <- 1; last_gap <- 0

  objective <- function(b) deviance_of(d, links(d, Z, b)) + sum(used[g] * b^2)
  solve_at <- function(S, cross) { A <- S + diag(used[g]); Ai <- solve(A); list(A = A, Ai = Ai, c = cross, mu = drop(Ai %*% cross)) }
  aim <- function() with(derivatives(d, Z, links(d, Z, beta)), solve_at(S, drop(S %*% beta) + gradient))
  move <- function(to) {
    before <- objective(beta)
    for (share in 2^-(0:39)) if (objective(new <- beta + share * (to - beta)) <= before + 1e-12 * abs(before)) return(new)
    beta
  }
  by_group <- function(v) drop(rowsum(v, g))

  repeat {
    used[shrunk] <- prior$precision(state) + has_link / 2.5^2
    if (has_link) {
      for (step in seq_len(if (length(trace)) 1 else 4)) { q <- aim(); beta <- move(q$mu) }
      mean <- exp(links(d, Z, beta)); freedom <- max(1, rows - 1 - (p - sum(used[g] * diag(q$Ai))))
      target <- if (d$family == "poisson") max(1, pearson_of(d, mean) / freedom) else 1
      gap <- if (length(trace)) log(target * m) else 0
      if (abs(gap) > .5) { if (gap * last_gap < 0) follows <- follows / 2; last_gap <- gap }
      m <- exp((1 - follows) * gap) / target
      fit <- (rows * log(m) - m * objective(beta)) / 2
    } else {
      q <- solve_at(crossprod(Z, d$w * Z), drop(crossprod(Z, d$w * (d$y - ym) / ys))); beta <- q$mu
      m <- (.01 + n / 2) / (.01 + (n - sum(beta * q$c)) / 2); a <- .01 + (n + p) / 2
      fit <- lgamma(a) - a * log(a / m) + .01 * log(.01) - lgamma(.01) + (p * (1 - log(m)) - n * log(2 * pi)) / 2
    }
    trace <- c(trace, prior$objective(state) + fit + (sum(pg[!shrunk]) * log(1e-6) - determinant(q$A)$modulus[1]) / 2)
    t <- length(trace)
    if (if (is.null(cycles)) t > 1 && prior$settled(trace[t - 1], trace[t], tol) else t == cycles) break
    state <- prior$update(state, m, by_group(beta^2)[shrunk], by_group(diag(q$Ai))[shrunk], used[shrunk])
  }
  while (has_link) { q <- aim(); if (sum((q$mu - beta) * q$A %*% (q$mu - beta)) <= 1e-6) break; beta <- move(q$mu) }
  list(g = g, mu = q$mu, Q = m * q$A, h = m * q$c, Sigma = q$Ai / m, elbo = trace, xm = xm, unit = ys / xs,
       w = shrunk * sqrt(pg) / by_group(q$mu^2 + diag(q$Ai) / m))
}

# The region of the penalised groups alone, with the kept ones at their best, and the way back to all coefficients.
without_kept <- function(q) {
  k <- q$w[q$g] == 0; lean <- solve(q$Q[k, k, drop = FALSE], cbind(q$h[k], q$Q[k, !k, drop = FALSE]))
  cut <- q$Q[!k, k, drop = FALSE] %*% lean
  list(Q = q$Q[!k, !k] - cut[, -1], h = q$h[!k] - cut[, 1], g = as.integer(factor(q$g[!k])), w = q$w[q$w > 0],
       whole = function(B) { all <- matrix(0, length(k), ncol(B)); all[!k, ] <- B; all[k, ] <- lean %*% rbind(1, -B); all })
}

closer_grid <- function(q, count) {
  top <- with(without_kept(q), max(2 * group_norms(h, g) / w)); v <- (q$w / group_norms(q$mu, q$g))[q$g] * q$mu
  exp(seq(log(top), log(min(0.2 / sqrt(sum(v * (q$Sigma %*% v))), top / 100)), length.out = count))
}

# Intercept and slopes in the data's units, a column for each lambda.
models <- function(d, q, lambda) {
  region <- without_kept(q); B <- region$whole(exact_path(region, lambda)) * q$unit
  rbind(apply(B, 2, function(b) best_intercept(d, drop(sweep(d$X, 2, q$xm) %*% b) + d$offset) - sum(q$xm * b)), B)
}

# The held-out deviance and metrics of one model for each fold. Pairs are counted within a fold.
held_out <- function(d, fold, coefficients) {
  sums <- rowSums(sapply(sort(unique(fold)), function(k) {
    eta <- drop(cbind(1, d$X) %*% coefficients[[k]]) + d$offset; out <- take(d, fold == k); own <- eta[fold == k]
    if (d$family == "cox") {
      count <- survival::concordance(survival::Surv(out$y, out$status) ~ own, weights = out$w, reverse = TRUE)$count
      return(c(deviance_of(d, eta) - deviance_of(take(d, fold != k), eta[fold != k]), count[1] + count[3] / 2, sum(count[1:3]), 0))
    }
    pairs <- outer(out$w * (out$y == 1), out$w * (out$y == 0))
    c(deviance_of(out, own), sum(pairs * (sign(outer(own, own, "-")) + 1) / 2), sum(pairs), sum(out$w * (out$y - plogis(own))^2))
  }))
  c(error = sums[[1]] / sum(d$w), rank = sums[[2]] / sums[[3]], brier = sums[[4]] / sum(d$w))
}
