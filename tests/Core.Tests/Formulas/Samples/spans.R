# Draws formulas, and writes what each of their terms spans in R's model.matrix into this folder: Rscript spans.R
library(splines); set.seed(11)
n <- 150
pick <- function(values) sample(rep_len(values, n))
gaps <- function(values) replace(values, sample(n, 20), NA)
d <- data.frame(
  y = round(rnorm(n), 2), x = round(runif(n, 1, 9), 2), z = round(rnorm(n), 2), w = round(runif(n, 0, 2000)),
  g = pick(c("lo", "mid", "hi")), h = pick(c("f", "m")), k = pick(c(2, 5, 10, 20)), b = pick(c(TRUE, FALSE)),
  u = gaps(round(rnorm(n), 2)), e = gaps(pick(c("p", "q", "r"))), a = gaps(pick(c(TRUE, FALSE))))
write.csv(d, "spans.csv", row.names = FALSE, quote = FALSE)

# Written as R prints them, so that a term has the same name on both sides. A formula takes one form of each column.
forms <- list(
  c("x", "x", "log(x)", "ns(x, df = 3)", "splines::bs(x, df = 4)", "poly(x, 2)", "cut(x, 3)", "pmin(x, 5)", "I(x > 4)"),
  c("z", "z", "ns(z, df = 2)", "pmax(z, 0)", "cut(z, c(-Inf, 0, Inf))", "ifelse(z > 0, z, 0)", 'ifelse(z > 0, "up", "down")'),
  c("w", "scale(w)", "I(w > 500 & w < 1500)", "cut(w, c(0, 900, 2000), include.lowest = TRUE)"),
  c("g", "g", "factor(g)", 'relevel(factor(g), ref = "mid")', 'factor(g, levels = c("lo", "mid", "hi"))', 'I(g == "lo")'),
  c("h", "h", 'I(h != "m")', 'factor(h, labels = c("women", "men"))'),
  c("k", "factor(k)", "factor(k)", "I(k %in% c(2, 20))", 'relevel(factor(k), ref = "10")'),
  c("b", "b", "I(!b)", "as.numeric(b)"))
shapes <- c(
  "A:B", "A + A:B", "B + A:B", "A:B + A", "A * B", "A/B", "A %in% B", "B + A %in% B", "A * B - A", "A * B - B", "A:B:C", "A + A:B:C",
  "A:B + A:B:C", "A:B + A:C", "A:B + B:C + A:C", "A * B * C", "A * B * C - A:B", "A * B * C - A - B:C", "A/B/C", "A/(B + C)",
  "(A + B)/C", "A/(B * C)", "A * B/C", "(A + B):C", "C + (A + B):C", "(A + B + C)^2", "(A + B + C)^2 - B", "(A + B) %in% C",
  "A %in% (B + C)", "A:B:C + A:B + C", "(A + B):(C + D)", "A * B + C:D", "(A + B + C + D)^2 - A - C", "A:B * C + D", "A:B + C/D",
  "(A * B + C):D", "A + B:C %in% D", "(A:B + C + D)^2", "A:B:C + B:C:D + A:D")
draw <- function(shape) {
  chosen <- setNames(vapply(sample(forms, 4), sample, "", 1), LETTERS[1:4])
  signs <- strsplit(shape, "")[[1]]
  paste(ifelse(signs %in% names(chosen), chosen[signs], signs), collapse = "")
}
drawn <- unique(vapply(rep(shapes, 9), draw, ""))

# These also test the names of the columns, and which rows are left.
named <- c(
  "cut(x, 4)", "cut(w, 7)", "cut(w, 3, dig.lab = 5)", "cut(z, c(-Inf, -0.5, 0, Inf))", "cut(z, c(0, 1e-05, Inf, -1))",
  "cut(k, c(2, 5, 10, 20))", "cut(k, c(2, 5, 10, 20), right = FALSE)", "x:cut(k, c(2, 5, 10, 20), include.lowest = TRUE)",
  "cut(k, c(2, 5, 10, 20), right = FALSE, include.lowest = TRUE)", "cut(x, seq(0, 10, by = 2.5))", "cut(x, 0:3 * 3)",
  "cut(w, c(0, 1001, 1004, 2000))", "cut(x, 3, labels = FALSE)", 'cut(x, c(0, 3, 6, 9), labels = c("s", "m", "l"))', "u + cut(x, 3)",
  "cut(u, 3):h", "cut(scale(u), c(-Inf, -1, 1, Inf))", "relevel(cut(x, 3), ref = 2)", "relevel(factor(k), ref = 3)",
  'relevel(factor(e), "r") * x', 'factor(g, levels = c("mid", "lo"))', "factor(k, levels = c(20, 10, 5, 2))",
  'factor(k, c(2, 5, 10, 20), c("few", "few", "some", "many"))', 'factor(g, labels = "L")', "factor(x > 4, levels = c(TRUE, FALSE))",
  'factor(g, levels = c("none", "mid", "lo", "hi"))', "interaction(g, h)", 'interaction(g, k, b, sep = "_", drop = TRUE)',
  "interaction(e, h, lex.order = TRUE):x", "interaction(cut(x, 2), z > 0)", 'ifelse(g == "hi", "mid", g)',
  'ifelse(x < 3, "s", ifelse(x < 6, "m", "l"))', 'ifelse(is.na(e), "none", e)', 'ifelse(x > 8, NA, h)', "as.character(k)",
  'ifelse(h == "f", u, 0)', "ifelse(is.na(u), 0, u)", "ifelse(a, x, z)", "ifelse(x > 8, NA, x)", "ifelse(z > 0, log(z), 0)",
  "pmin(u, z)", "pmin(u, z, 0.5, na.rm = TRUE)", "pmax(u, z, na.rm = TRUE)", "x:I(u > 0 & b)", "x:I(u > 0 | a)", "x:I(!a)", "x:I(a)",
  "x:I(!x > 4 | z > 0 & b)", 'x:I(e == "p")', 'x:I("p" != e)', 'x:I(e %in% c("p", "q"))', 'x:I(!e %in% c("p", NA))', "x:is.na(u)",
  "x:I(k %in% 1:5)", 'x:I(k == "5")', "x:I(b == TRUE)", "x:ifelse(b, z > 0, FALSE)", 'as.integer(g == "lo") + as.integer(3 * z)',
  "floor(z) + ceiling(z) + round(k/4) + trunc(x)", "I(w%%7) + I(z%/%0.5) + I(x%%-2)", "stats::poly(x, 2):g + base::log(x)",
  "g + g:x", "g:h", "b:x + h:ns(z, df = 2):g", "log(x) + x * z - x", "ns(x, knots = 2:3 * 2)")

# A span is summed up by its dimension, and by how much of a fixed vector it holds.
probe <- sin((1:n)^2)
describe <- function(right, withNames) {
  frame <- suppressWarnings(model.frame(as.formula(paste("y ~", right)), d, drop.unused.levels = TRUE))
  X <- model.matrix(terms(frame), frame)
  labels <- attr(terms(frame), "term.labels")
  spans <- vapply(seq_along(labels), function(term) {
    block <- X[, attr(X, "assign") == term, drop = FALSE]
    parts <- svd(block)
    basis <- parts$u[, parts$d > 1e-11 * parts$d[1], drop = FALSE]
    held <- sum(crossprod(basis, probe[seq_len(nrow(X))])^2)
    paste(c(labels[term], ncol(block), ncol(basis), sprintf("%.7f", held), if (withNames) colnames(block)), collapse = ";")
  }, "")
  paste(c(right, nrow(X), spans), collapse = "\t")
}
writeLines(c(vapply(drawn, describe, "", FALSE), vapply(named, describe, "", TRUE)), "spans.tsv")
