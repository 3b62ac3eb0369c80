# The hybrid prior of docs/reference/method.md in plain R, by p x p inverses and MacKay's update itself. Writes hybrid*.csv and
# hybrid.expected.json into this folder: Rscript hybrid.R
source("vgpencr.R"); source("families.R"); set.seed(20261225)

normal_score <- function(chi, rank) {
  excess <- chi - rank
  if (excess < .1 * sqrt(rank)) return(excess / sqrt(2 * rank))
  root <- sqrt(excess - rank * log(chi / rank)); root + log(excess / sqrt(2 * rank) / root) / root
}

# `scales` are the background's, where they are not the training set's own.
hybrid <- function(d, scales = NULL, cycles = 12) {
  n <- sum(d$w); g <- d$g; groups <- max(g); has_link <- d$family != "gaussian"; ym <- sum(d$w * d$y) / n
  xm <- colSums(d$w * d$X) / n; Z <- sweep(d$X, 2, xm); xs <- sqrt(colSums(d$w * Z^2) / n); Z <- sweep(Z, 2, xs, "/")
  information <- switch(d$family, gaussian = n, binomial = n * ym * (1 - ym), poisson = n * ym, cox = sum(d$w * d$status))
  rows <- if (has_link) length(d$y) else n; relative <- (if (is.null(scales)) 1 else (xs / scales)^2) * !g %in% d$kept
  beta <- numeric(length(g)); m <- 1; clear <- d$kept; v <- 1 / length(g)

  # The quadratic in s, with u = lift %*% (c - S s) integrated out.
  reduce <- function() {
    q <- if (has_link) with(derivatives(d, Z, links(d, Z, beta)), list(S = S, c = drop(S %*% beta) + gradient, yy = 0))
         else list(S = crossprod(Z, d$w * Z), c = drop(crossprod(Z, d$w * (d$y - ym))), yy = sum(d$w * (d$y - ym)^2))
    root <- sqrt(v * relative); lift <- root * t(root * solve(diag(length(g)) + root * t(root * q$S)))
    stretch <- sqrt(rowsum(diag(q$S), g) / rowsum(diag(q$S - q$S %*% lift %*% q$S), g))[g]; left <- q$yy - sum(q$c * lift %*% q$c)
    by <- if (has_link) 1 else sqrt(n / left)
    c(q, list(lift = lift, stretch = stretch, by = by, M = stretch * t(stretch * (q$S - q$S %*% lift %*% q$S)),
              h = by * stretch * drop(q$c - q$S %*% lift %*% q$c)))
  }
  fit <- function(r, set, count, damping = numeric(groups)) {
    k <- g %in% set; own <- as.integer(factor(g[k])); pg <- tabulate(own); shrunk <- !sort(set) %in% d$kept; b <- rep(1, length(pg))
    M <- r$M[k, k, drop = FALSE]; diag(M) <- diag(M) * (1 + damping[g[k]])
    for (cycle in seq_len(count)) {
      if (cycle > 1) b <- (pg + 1) / (2 / (1 + b) + precision * e * information)
      used <- ifelse(shrunk, b * information + has_link / 2.5^2, 1e-6)[own]; A <- M + diag(used, sum(k)); Ai <- solve(A)
      mu <- drop(Ai %*% r$h[k]); precision <- if (has_link) m else (.01 + n / 2) / (.01 + (n - sum(mu * r$h[k])) / 2)
      e <- drop(rowsum(mu^2 + diag(Ai) / precision, own))
    }
    list(k = k, g = own, mu = mu, Q = precision * A, h = precision * r$h[k], Sigma = Ai / precision, Ai = Ai, used = used,
         w = shrunk * sqrt(pg) / e)
  }
  parts <- function(r, k, coefficients) {
    s <- numeric(length(g)); s[k] <- coefficients * r$stretch[k] / r$by; list(s = s, u = drop(r$lift %*% (r$c - r$S %*% s)))
  }
  score <- function(r, group) {
    explained <- function(set) { k <- g %in% set; sum(r$h[k] * solve(r$M[k, k], r$h[k])) }
    others <- setdiff(clear, group); gain <- explained(c(others, group)) - explained(others); rank <- sum(g == group)
    chi <- if (has_link) m * gain else -(n - 2 - sum(g %in% others) - rank / 2) * log(1 - gain / (n - explained(others)))
    normal_score(chi, rank)
  }

  repeat {
    for (cycle in 1:5000) {
      r <- reduce(); q <- fit(r, clear, 10); p <- parts(r, q$k, q$mu); total <- p$s + p$u
      shift <- r$lift %*% r$S[, q$k] %*% diag(r$stretch[q$k], sum(q$k)); inverse <- ifelse(relative > 0, 1 / (v * relative), 0)
      freedom <- sum(diag(r$lift %*% r$S)) - sum(q$Ai * crossprod(shift, inverse * shift))
      left <- rows - 1 - freedom - sum(1 - q$used * diag(q$Ai)); moved <- max(abs(total - beta)); beta <- total
      if (d$family == "poisson") m <- 1 / max(1, pearson_of(d, exp(links(d, Z, beta))) / left)
      ratio <- sum(inverse * p$u^2) / freedom * if (has_link) m else left / deviance_of(d, links(d, Z, beta))
      v <- v * ratio
      if (abs(log(ratio)) + moved < 1e-10) break
    }
    stopifnot(cycle < 5000); r <- reduce(); before <- clear; bar <- -qnorm(.05 / groups)
    while (max(z <- sapply(out <- setdiff(seq_len(groups), clear), score, r = r)) > bar) clear <- c(clear, out[which.max(z)])
    while (length(held <- setdiff(clear, d$kept)) && min(z <- sapply(held, score, r = r)) <= bar) clear <- setdiff(clear, held[which.min(z)])
    if (setequal(clear, before)) break
  }

  out <- setdiff(seq_len(groups), clear); z <- sapply(out, score, r = r); out <- out[order(-z)]; z <- sort(z, decreasing = TRUE)
  false_share <- rev(cummin(rev(pmin(1, pnorm(-z) * groups / (length(setdiff(clear, d$kept)) + seq_along(z))))))
  sizes <- tabulate(g)[out]; runs_up <- cumsum(sizes) - sizes < rows / 4 & false_share < .375 | seq_along(z) == 1
  doubt <- numeric(groups)
  doubt[out[runs_up]] <- pmin(.75, 2 * false_share[runs_up]); set <- sort(c(clear, out[runs_up]))
  q <- fit(r, set, cycles, doubt / (1 - doubt)); q$w <- q$w * ifelse(set %in% clear, 1, 10)
  list(q = q, v = v, freedom = freedom, clear = sort(clear), models = function(lambda) {
    region <- without_kept(q)
    apply(region$whole(exact_path(region, lambda)), 2, function(coefficients) with(parts(r, q$k, coefficients), {
      c(best_intercept(d, drop(Z %*% (s + u)) + d$offset) - sum(xm * (s + u) / xs), s / xs, u / xs)
    }))
  })
}

# Every column has a small effect, x1 is kept, and the groups of x2 and of x5 stand out. The last six columns are mostly 0.
draw <- function(n, sizes, small, name) {
  p <- sum(sizes); X <- round(matrix(rnorm(n * p), n) + .4 * rnorm(n), 2); colnames(X) <- paste0("x", seq_len(p))
  X[, p - 0:5] <- rbinom(6 * n, 2, rep(c(.05, .1), each = n)); b <- rnorm(p, sd = small); b[c(1, 2, 5, 6)] <- c(.4, 1.7, -1.3, 1.1)
  f <- drop(X %*% b); f <- f - mean(f); o <- round(rnorm(n, sd = .3), 2); event <- rexp(n, exp(.7 * f + o)); censor <- rexp(n, .15)
  X[, 3] <- 50 + 10 * X[, 3]
  data <- data.frame(y = round(f + rnorm(n, sd = .8), 3), ill = rbinom(n, 1, plogis(1.2 * f + o)),
    count = rnbinom(n, mu = exp(1.5 + .35 * f + o), size = 20), time = ceiling(20 * log1p(pmin(event, censor))),
    status = as.integer(event < censor), o, w = round(runif(n, .5, 2), 2), fold = sample(rep_len(1:8, n)), X)
  write.csv(data, paste0(name, ".csv"), row.names = FALSE, quote = FALSE)
  data
}

cases <- list(); response <- c(gaussian = "y", binomial = "ill", poisson = "count", cox = "time")
for (shape in c("tall", "wide")) {
  sizes <- c(1, 1, 2, 2, rep(c(1, 3), if (shape == "tall") 9 else 36))
  data <- draw(if (shape == "tall") 260 else 140, sizes, if (shape == "tall") .22 else .13, paste0("hybrid-", shape))
  for (family in names(response)) {
    d <- list(X = as.matrix(data[paste0("x", seq_len(sum(sizes)))]), y = data[[response[family]]], status = data$status,
              w = data$w / mean(data$w), offset = data$o * (family != "gaussian"), g = rep(seq_along(sizes), sizes), kept = 1,
              family = family, ties = "efron")
    scales <- if (shape == "wide") sqrt(diag(cov.wt(d$X, d$w, method = "ML")$cov))
    all <- hybrid(d); lambda <- closer_grid(all$q, 6); p <- sum(sizes)
    error <- apply(hybrid(take(d, data$fold != 1), scales)$models(lambda), 2, function(model) {
      eta <- drop(model[1] + d$X %*% (model[1 + 1:p] + model[1 + p + 1:p])) + d$offset; out <- data$fold == 1
      deviance_of(d, eta) - deviance_of(take(d, !out), eta[!out])
    })
    cases[[paste(shape, family, sep = "-")]] <- list(
      sizes = sizes, variance = all$v, freedom = all$freedom, lambda = lambda, path = as.vector(all$models(lambda)), loss = error)
    cat(shape, family, "v", all$v, "freedom", all$freedom, "clear", all$clear, "\n")
  }
}
jsonlite::write_json(cases, "hybrid.expected.json", digits = I(8), auto_unbox = TRUE)
