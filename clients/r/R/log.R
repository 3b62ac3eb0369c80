# Turns the program's log, one JSON object a line, into conditions and a line of progress.
log_reader <- function(progress) {
  failure <- NULL
  stray <- character()
  width <- 0

  show <- function(text) {
    message("\r", formatC(text, width = -width), if (!nzchar(text)) "\r", appendLF = FALSE)
    width <<- nchar(text)
  }
  clear <- function() {
    if (width > 0) show("")
  }

  read <- function(line) {
    entry <- tryCatch(jsonlite::parse_json(line), error = function(error) NULL)
    if (!is.list(entry)) {
      stray <<- c(stray, line)
    } else if (entry$Level %in% c("Error", "Fatal")) {
      failure <<- entry
    } else if (entry_code(entry) != "progress") {
      clear()
      signal_entry(entry)
    } else if (progress) {
      show(progress_text(entry$Properties))
    }
  }

  fail <- function(status) {
    if (!is.null(failure)) {
      refuse(entry_code(failure), entry_text(failure))
    }
    refuse(if (status == 2) "bad-input" else "error", "vgpencr ended with status ", status, ". ", paste(stray, collapse = "\n"))
  }

  list(read = read, clear = clear, fail = fail)
}

entry_code <- function(entry) {
  c(entry$Properties[["Code"]], "log")[1]
}

entry_text <- function(entry) {
  parts <- entry$Properties[["Parts"]]
  if (is.null(parts)) entry$RenderedMessage else in_r_terms(parts)
}

signal_entry <- function(entry) {
  if (entry$Level == "Warning") {
    warning(coded_condition("warning", entry_code(entry), entry_text(entry)))
  } else {
    text <- paste0(entry$RenderedMessage, "\n")
    message(coded_condition("message", entry_code(entry), text, properties = entry$Properties))
  }
}

progress_text <- function(state) {
  paste0(state$Done, " of ", state$Total, " units", if (state$Done > 0) paste0(", ", state$Outlook))
}
