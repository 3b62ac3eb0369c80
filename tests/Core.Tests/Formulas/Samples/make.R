# Writes the data and R's own design matrices into this folder: Rscript make.R
library(splines); set.seed(7)
draw <- function(n, reach) data.frame(
  y = round(rnorm(n), 3), x = round(runif(n, 2 - reach, 9 + reach), 3), z = round(rnorm(n, sd = 1 + reach), 3),
  t = round(runif(n, -reach, 20 + reach), 3), dose = sample(rep_len(c(2, 10, 0.5), n)),
  site = sample(rep_len(c("north", "East", "south", "west"), n)), smoker = sample(rep_len(c(TRUE, FALSE), n)))
train <- draw(24, 0); new <- draw(8, 1.5)
new$x[1:2] <- c(0.7, 10.4); new$t[3:4] <- c(-1, 21.5)
write.csv(train, "train.csv", row.names = FALSE, quote = FALSE)
write.csv(new, "new.csv", row.names = FALSE, quote = FALSE)
train$site <- factor(train$site, c("East", "north", "south", "west"))

designs <- function(right) {
  frame <- model.frame(as.formula(paste("y ~", right)), train); recipe <- terms(frame)
  later <- suppressWarnings(model.frame(recipe, new, xlev = .getXlevels(recipe, frame)))
  lapply(list(train = frame, new = later), function(rows) model.matrix(recipe, rows)[, -1, drop = FALSE])
}
rights <- c(
  ".", "ns(x, 4) + ns(z) + ns(t, df = 2)", "ns(x, df = 9)", "ns(x, df = 3, intercept = TRUE)",
  "ns(z, knots = c(-0.5, 0.4), Boundary.knots = c(-1, 1))", "ns(x, df = 3, Boundary.knots = c(3, 8))",
  "bs(x) + bs(z, df = 6)", "bs(x, df = 4, degree = 1) + bs(t, df = 7, degree = 5)", "bs(x, knots = c(5, 5, 7), intercept = TRUE)",
  "poly(x, 4) + poly(z, degree = 2, raw = TRUE)", "factor(dose) * site", "(site + smoker + poly(x, 2))^3", "x * z * t - x:z",
  "z + x + x:z + 1", "as.factor(dose) * ns(log(x), df = 2)", "scale(x) + scale(z, scale = FALSE) + sqrt(x) + exp(-z) + abs(z)",
  "log10(x) + log2(x) + log1p(x) + log(x, base = 3) + sin(pi * t/10) + cos(t)", "I(-x^2/10 + 2^-z * (t - 1) - 3 - z)")
cases <- lapply(rights, function(right) { d <- designs(right); c(list(formula = paste("y ~", right), names = I(colnames(d$train))), d) })
jsonlite::write_json(cases, "designs.json", digits = 13, auto_unbox = TRUE)

# The stored model in ../../Models/Samples has the coefficients sin(1), sin(2), ... and the intercept 0.5.
part <- function(right) designs(right)$new
varying <- suppressWarnings(bs(new$t, knots = mean(range(train$t)), Boundary.knots = range(train$t), intercept = TRUE))
X <- with(new, cbind(
  part("z + site + smoker + factor(dose) + ns(log(x), df = 3) + bs(t, df = 4, degree = 2) + poly(z, 2) + poly(x, 2, raw = TRUE) + scale(t)"),
  z * varying, part("site * ns(x, 2)")[, -(1:5)], sqrt(x), exp(-abs(z)), t > 10,
  log2(x) + log10(x) * log1p(x) - sin(t) / cos(z)^2, (x < 4) + (x <= 5) + (x >= 6) + (dose == 2) + (dose != 10)))
write.csv(data.frame(prediction = drop(0.5 + X %*% sin(seq_len(ncol(X))))), "../../Models/Samples/predictions.csv", row.names = FALSE, quote = FALSE)
