# Writes this folder with PLINK 1.9, PLINK 2 and vgpencr. model.json is a stored sample, so it is never written again.
set.seed(1)
work <- tempfile()
dir.create(work)
at <- function(name) file.path(work, name)
run <- function(program, ...) stopifnot(system2(program, c(...), stdout = FALSE) == 0)
save_table <- function(x, path, header = FALSE) write.table(x, path, quote = FALSE, row.names = FALSE, col.names = header, sep = "\t")

first <- c("A", "C", "A", "C", "T", "G", "A", "G")
second <- c("G", "T", "C", "G", "G", "A", "T", "T")
frequency <- c(0.3, 0.5, 0.48, 0.15, 0.04, 0.2, 0.3, 0.4)
n <- 430
old <- 1:400
counts <- sapply(frequency, rbinom, n = n, size = 2)
counts[-old, 5] <- 0
people <- data.frame(FID = paste0("f", (seq_len(n) + 1) %/% 2), IID = paste0("p", seq_len(n)), age = round(runif(n, 40, 70)))
people$y <- round(drop(counts %*% c(1, -0.8, 0.7, 1.2, 2, 0, 0, 0)) + 0.1 * people$age + rnorm(n, sd = 0.5), 3)
counts[sample(length(counts), 70)] <- NA
calls <- sapply(seq_along(first), function(j) {
  ifelse(is.na(counts[, j]), "0 0", paste(ifelse(counts[, j] > 0, first[j], second[j]), ifelse(counts[, j] > 1, first[j], second[j])))
})
ped <- cbind(people[1:2], 0, 0, 1, -9, calls)
for (part in list(list("train", old), list("new", -old))) {
  save_table(ped[part[[2]], ], at(paste0(part[[1]], ".ped")))
  save_table(cbind(1, paste0("rs", seq_along(first)), 0, seq_along(first)), at(paste0(part[[1]], ".map")))
  run("plink1.9", "--file", at(part[[1]]), "--make-bed", "--out", at(part[[1]]))
}

if (!file.exists("model.json")) {
  save_table(people[old, ], at("train.txt"), header = TRUE)
  run("vgpencr", "cv", at("train.txt"), "--genotypes", at("train"), "--formula", "'y ~ .'", "--out", at("out"))
  file.copy(at("out/model.json"), ".")
}

writeLines(c("rs1", "rs2", "rs5"), at("settled.txt"))
writeLines("rs4", at("ambiguous.txt"))
run("plink1.9", "--bfile", at("new"), "--flip", at("settled.txt"), "--make-bed", "--out", at("flipped"))
run("plink1.9", "--bfile", at("new"), "--flip", at("ambiguous.txt"), "--make-bed", "--out", at("mirrored"))
run("plink1.9", "--bfile", at("new"), "--exclude", at("ambiguous.txt"), "--make-bed", "--out", at("fewer"))
run("plink1.9", "--bfile", at("new"), "--recode", "vcf-iid", "--out", at("new"))
run("plink2", "--vcf", at("new.vcf"), "--make-bed", "--out", at("plink2"))
save_table(people[-old, 1:3], "people.txt", header = TRUE)
save_table(people[-old, 2:3], at("ages.txt"), header = TRUE)
run("plink2", "--bfile", at("plink2"), "--covar", at("ages.txt"), "--write-covar", "--out", at("plink2"))
sets <- outer(c("new", "flipped", "mirrored", "fewer", "plink2"), c(".bed", ".bim", ".fam"), paste0)
file.copy(at(c(sets, "plink2.cov")), ".", overwrite = TRUE)

# PLINK 2 scores the new people, with the training frequencies for missing calls.
model <- jsonlite::fromJSON("model.json")
beta <- setNames(unlist(model$groups$coefficients), model$groups$name)
save_table(cbind(model$variants[c("column", "a1")], format(beta[model$variants$column], digits = 17)), at("weights.txt"))
run("plink2", "--bfile", at("train"), "--freq", "counts", "--out", at("train"))
save_table(read.table(at("train.bim"))[c(2, 6, 5)], at("alleles.txt"))
run("plink1.9", "--bfile", at("new"), "--a1-allele", at("alleles.txt"), 3, 1, "--make-bed", "--out", at("aligned"))
run("plink2", "--bfile", at("aligned"), "--read-freq", at("train.acount"), "--score", at("weights.txt"), "cols=+scoresums",
    "--out", at("score"))
score <- read.delim(at("score.sscore"))$SCORE1_SUM
writeLines(format(model$intercept + beta[["age"]] * people$age[-old] + score, digits = 12, trim = TRUE), "expected.txt")
