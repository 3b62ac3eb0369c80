# The seconds and the lowest error of cv.glmnet on a sparse matrix. The argument is the stem of a .mtx, and of a .csv.gz
# with the columns y and fold. Needs glmnet installed.
stem <- commandArgs(TRUE); invisible(loadNamespace("glmnet"))
x <- methods::as(Matrix::readMM(paste0(stem, ".mtx")), "CsparseMatrix"); d <- read.csv(paste0(stem, ".csv.gz"))
seconds <- system.time(fit <- glmnet::cv.glmnet(x, d$y, foldid = d$fold))[["elapsed"]]
cat(seconds, min(fit$cvm), "\n")
