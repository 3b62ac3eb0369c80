skip_without_program()

test_that("refusals have their codes, speak of arguments, and leave nothing behind", {
  error <- expect_error(cv_vgpencr(mpg ~ wtt, mtcars), "Did you mean 'wt'", class = "vgpencr_error")

  expect_identical(error$code, "bad-formula")
  expect_error(cv_vgpencr(mpg ~ wt, mtcars, nfolds = 5), "`nfolds`. Did you mean `folds`", class = "vgpencr_bad_input")
  expect_error(predict(cars_fit(), transform(mtcars, gear = 9)), class = "vgpencr_unseen_level")
  expect_length(scratch_folders(), 0)
})

test_that("a variable in the environment changes no result", {
  withr::local_envvar(VGPENCR_SEED = "7")

  expect_identical(cv_vgpencr(mpg ~ wt + hp, mtcars, folds = 3)$summary$seed, 1L)
})

test_that("progress shows if it is asked for", {
  shown <- capture_messages(cv_vgpencr(mpg ~ wt + hp, mtcars, folds = 3, progress = TRUE))

  expect_match(shown, "([0-9]+) of \\1 units", all = FALSE)
})

test_that("a worker joins, and the same call then finds the results in out", {
  worker_program <- file.path(dirname(vgpencr_program()), "vgpencr-worker")
  skip_if_not(file.exists(worker_program), "the worker is not beside the program")
  out <- withr::local_tempdir()
  worker <- NULL
  withr::defer(if (!is.null(worker)) worker$kill())
  start_worker <- function(message) {
    worker <<- processx::process$new(worker_program, c("--join", message$properties$Address, "--slots", "1"))
  }

  suppressMessages(withCallingHandlers(
    fit <- cv_vgpencr(mpg ~ wt + hp, mtcars, out = out, listen = "127.0.0.1:0", slots = 0),
    vgpencr_listening = start_worker
  ))
  expect_message(again <- cv_vgpencr(mpg ~ wt + hp, mtcars, out = out), class = "vgpencr_resumed")

  expect_match(fit$summary$workers$address, "^127.0.0.1:")
  expect_identical(again$summary$units$computed, 0L)
  expect_identical(coef(again), coef(fit))
})

test_that("an interrupt ends the program and removes the scratch files", {
  skip_on_os("windows")
  address <- NULL
  interrupt <- function(message) {
    address <<- strsplit(message$properties$Address, ":")[[1]]
    tools::pskill(Sys.getpid(), tools::SIGINT)
  }

  # With no slots and no workers, the job can only wait.
  outcome <- tryCatch(
    suppressMessages(withCallingHandlers(
      cv_vgpencr(mpg ~ wt + hp, mtcars, listen = "127.0.0.1:0", slots = 0),
      vgpencr_listening = interrupt
    )),
    interrupt = function(interrupt) "interrupted"
  )

  expect_identical(outcome, "interrupted")
  expect_error(suppressWarnings(socketConnection(address[1], as.integer(address[2]))), "cannot open")
  expect_length(scratch_folders(), 0)
})
