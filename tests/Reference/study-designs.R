# Writes study-designs.csv: R's estimates and sandwich standard errors for the simulated studies of StudyDesign.cs.
# It needs survival and sandwich. From the repository's root:
#   dotnet run -c Release --project benchmarks -- designs FOLDER
#   Rscript tests/Reference/study-designs.R FOLDER
library(survival)

of_file <- function(path) {
  name <- sub(".csv", "", basename(path), fixed = TRUE)
  parts <- strsplit(name, "-")[[1]]
  d <- read.csv(path)

  # With centred columns, each main effect is the one at the others' means.
  d$b <- d$g == "b"
  d$c <- d$g == "c"
  for (column in c("trt", "x", "b", "c")) d[[column]] <- d[[column]] - weighted.mean(d[[column]], d$w)
  terms <- c("trt + x + b + c + z", if ("interactions" %in% parts) "trt:(x + b + c)", if ("offset" %in% parts) "offset(o)")
  if (parts[1] == "cox") {
    fit <- coxph(reformulate(terms, "Surv(y, status)"), d, weights = d$w, cluster = d$cluster)
    covariance <- vcov(fit)
  } else {
    fit <- if (parts[1] == "gaussian") {
      lm(reformulate(terms, "y"), d, weights = d$w)
    } else {
      suppressWarnings(glm(reformulate(terms, "y"), parts[1], d, weights = d$w, control = list(epsilon = 1e-12)))
    }
    covariance <- sandwich::vcovCL(fit, d$cluster, type = "HC0", cadjust = FALSE)
  }
  kept <- c("trt", "x")
  data.frame(name, column = kept, estimate = signif(coef(fit)[kept], 8), se = signif(sqrt(diag(covariance))[kept], 6))
}

paths <- list.files(commandArgs(trailingOnly = TRUE)[1], "[.]csv$", full.names = TRUE)
write.csv(do.call(rbind, lapply(paths, of_file)), "tests/Reference/study-designs.csv", row.names = FALSE, quote = FALSE)
