# The intercept and slopes of cv.glmnet at its lowest error. The arguments are a file of doubles, which holds the design
# row by row and then the response, and the numbers of rows and columns. Needs glmnet installed.
arguments <- commandArgs(TRUE); n <- as.integer(arguments[2]); p <- as.integer(arguments[3])
values <- readBin(arguments[1], "double", n * (p + 1)); set.seed(1)
fit <- glmnet::cv.glmnet(matrix(values[1:(n * p)], n, byrow = TRUE), values[n * p + 1:n])
cat(as.vector(coef(fit, s = "lambda.min")), "\n")
