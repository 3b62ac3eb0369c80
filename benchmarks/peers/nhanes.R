# Writes nhanes.csv for the peers: the complete rows of the published data file, in ten random folds.
d <- na.omit(read.csv(commandArgs(TRUE)[1])); set.seed(1)
d$fold <- sample(rep_len(1:10, nrow(d)))
write.csv(d, "nhanes.csv", row.names = FALSE)
