# Runs one command of the program, with no shell in between, and returns what it printed.
run_program <- function(arguments, scratch, progress = FALSE, call = NULL) {
  output <- file.path(scratch, "stdout")
  variables <- Sys.getenv()
  child <- processx::process$new(
    vgpencr_program(), as_arguments(c(arguments, "--log-format=json")),
    stdout = output, stderr = "|", encoding = "UTF-8", windows_hide_window = TRUE,
    # The call alone decides the result, and no forgotten VGPENCR_SEED.
    env = c(unclass(variables)[!startsWith(names(variables), "VGPENCR_")], VGPENCR_CALL = if (!is.null(call)) as_arguments(call_text(call)))
  )
  on.exit(end_process(child))
  log <- log_reader(progress)
  on.exit(log$clear(), add = TRUE)
  while (child$is_incomplete_error()) {
    child$poll_io(200)
    lapply(child$read_error_lines(), log$read)
  }
  child$wait()
  if (child$get_exit_status() != 0) {
    log$fail(child$get_exit_status())
  }
  read_text(output)
}

# The program reads UTF-8 in any locale, and processx would translate text that is marked as such.
as_arguments <- function(texts) {
  texts <- as_utf8(texts)
  if (.Platform$OS.type == "unix") {
    Encoding(texts) <- "unknown"
  }
  texts
}

# SIGTERM lets the program save its journal.
end_process <- function(child) {
  if (child$is_alive() && .Platform$OS.type == "unix") {
    child$signal(15L)
    child$wait(10000)
  }
  child$kill()
}

with_scratch <- function(action) {
  scratch <- tempfile("vgpencr-", tempdir(check = TRUE))
  dir.create(scratch)
  on.exit(unlink(scratch, recursive = TRUE))
  action(scratch)
}

require_names <- function(options) {
  if (length(options) > 0 && (is.null(names(options)) || !all(nzchar(names(options))))) {
    refuse("bad-input", "Options need their names, as in folds = 5.")
  }
}

as_flags <- function(options) {
  options <- Filter(Negate(is.null), options)
  require_names(options)
  flags <- chartr("_.", "--", names(options))
  vapply(seq_along(options), function(i) paste0("--", flags[i], "=", flag_value(options[[i]], flags[i])), "")
}

# list(age = c(70, 50)) is "age"=70:50. The quotes let a name or a level hold any sign.
named_values <- function(values) {
  if (is.null(names(values))) {
    return(values)
  }
  quoted <- function(texts) paste0("\"", gsub("\"", "\"\"", as_utf8(texts), fixed = TRUE), "\"")
  spelt <- function(value) paste(if (is.numeric(value)) exact_digits(value) else quoted(value), collapse = ":")
  paste0(quoted(names(values)), "=", vapply(values, spelt, ""))
}

flag_value <- function(value, flag) {
  if (flag %in% c("contrast", "reference")) {
    value <- named_values(value)
  }
  if (!is.atomic(value) || length(value) == 0 || anyNA(value) || !all(nzchar(as.character(value)))) {
    refuse("bad-input", "`", chartr("-", "_", flag), "` must be a number, a text, TRUE or FALSE.")
  }
  if (flag %in% c("out", "job", "groups", "genotypes", "matrix", "matrix-names", "tls")) {
    value <- path.expand(as.character(value))
  }
  paste(if (is.numeric(value)) exact_digits(value) else as_utf8(as.character(value)), collapse = ",")
}

exact_digits <- function(numbers) {
  short <- sprintf("%.15g", as.double(numbers))
  ifelse(parse_numbers(short) == numbers, short, sprintf("%.17g", as.double(numbers)))
}
