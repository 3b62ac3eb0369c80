# The seconds of cv.glmnet on genotypes, with `male` unpenalised. The arguments are the prefix of the PLINK files, and a table with
# the columns IID, y, male and fold. Needs glmnet installed.
arguments <- commandArgs(TRUE); invisible(loadNamespace("glmnet")); d <- read.csv(arguments[2])
people <- read.table(paste0(arguments[1], ".fam"))[[2]]; bed <- paste0(arguments[1], ".bed")
bytes <- as.integer(readBin(bed, "raw", file.size(bed))[-(1:3)])
calls <- c(2, NA, 1, 0)[1 + rbind(bytes %% 4, bytes %/% 4 %% 4, bytes %/% 16 %% 4, bytes %/% 64)]
x <- matrix(calls, 4 * ceiling(length(people) / 4))[match(d$IID, people), ]
x <- cbind(d$male, apply(x, 2, function(counts) replace(counts, is.na(counts), mean(counts, na.rm = TRUE))))
cat(system.time(glmnet::cv.glmnet(x, d$y, foldid = d$fold, penalty.factor = c(0, rep(1, ncol(x) - 1))))[["elapsed"]], "\n")
