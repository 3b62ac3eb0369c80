# Writes a small trial, new patients, and R's predictions for them into this folder: Rscript families.R
# The models v3-*.json hold the coefficients and the baseline hazard of these fits.
library(survival); set.seed(13)
draw <- function(n) data.frame(
  age = round(runif(n, 40, 80)), arm = sample(rep_len(c("a", "b", "c"), n)), years = round(runif(n, 0.5, 4), 2))
trial <- draw(40); patients <- draw(5)
risk <- with(trial, (age - 60) / 15 + (arm == "b") - (arm == "c") / 2)
trial <- transform(trial,
  change = round(risk + years + rnorm(40), 2), outcome = ifelse(runif(40) < plogis(risk), "case", "control"),
  visits = rpois(40, years * exp(risk / 2)), months = ceiling(rexp(40, exp(risk) / 12)), status = 1 + rbinom(40, 1, 0.7))
patients$years[5] <- NA
write.csv(trial, "trial.csv", row.names = FALSE, quote = FALSE)
write.csv(patients, "patients.csv", row.names = FALSE, quote = FALSE)

fits <- list(
  gaussian = glm(change ~ age + arm + offset(years), gaussian, trial),
  binomial = glm(outcome == "case" ~ age + arm + log(years), binomial, trial),
  poisson = glm(visits ~ age + arm + offset(log(years)), poisson, trial))
expected <- do.call(cbind, lapply(fits, function(fit) data.frame(
  link = predict(fit, patients), response = predict(fit, patients, type = "response"))))
cox <- coxph(Surv(months, status) ~ age + arm + log(years), trial)
expected$cox.link <- predict(cox, patients, type = "lp", reference = "sample") - mean(predict(cox, type = "lp", reference = "sample"))
expected$cox.response <- exp(expected$cox.link)
times <- c(0.5, 3, 12.5)
expected[paste0("cox.survival_", times)] <- rbind(t(summary(survfit(cox, patients[1:4, ]), times = times)$surv), NA)
write.csv(expected, "v3-predictions.csv", row.names = FALSE, quote = FALSE)
