# The seconds of susie(), with its defaults, on each response. The arguments are the prefix of the PLINK files, a file with a response
# on each line, and a file to write that gets each response's credible sets. Needs susieR installed.
arguments <- commandArgs(TRUE); invisible(loadNamespace("susieR")); bed <- paste0(arguments[1], ".bed")
responses <- as.matrix(read.table(arguments[2])); bytes <- as.integer(readBin(bed, "raw", file.size(bed))[-(1:3)])
calls <- c(2, NA, 1, 0)[1 + rbind(bytes %% 4, bytes %/% 4 %% 4, bytes %/% 16 %% 4, bytes %/% 64)]
x <- matrix(calls, 4 * ceiling(ncol(responses) / 4))[seq_len(ncol(responses)), ]
x <- apply(x, 2, function(counts) replace(counts, is.na(counts), mean(counts, na.rm = TRUE)))
writeLines(apply(responses, 1, function(y) {
  cat(system.time(fit <- suppressMessages(susieR::susie(x, y)))[["elapsed"]], "\n")
  paste(vapply(fit$sets$cs, paste, "", collapse = " "), collapse = ";")
}), arguments[3])
