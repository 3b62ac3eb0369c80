fake_program <- function(line) {
  path <- file.path(withr::local_tempdir(.local_envir = parent.frame()), "vgpencr")
  writeLines(c("#!/bin/sh", line), path)
  Sys.chmod(path, "755")
  path
}

test_that("without a program, the error says how to get it", {
  withr::local_envvar(PATH = "", VGPENCR_PROGRAM = NA)
  withr::local_options(vgpencr.program = NULL)
  skip_if(nzchar(system.file("program", package = "vgpencr")), "this package carries the program")

  expect_false(has_vgpencr_program())
  expect_error(cv_vgpencr(mpg ~ wt, mtcars), "scripts/archives.py", class = "vgpencr_no_program")
})

test_that("the option wins over PATH, and the version must match", {
  skip_on_os("windows")
  skip_if(nzchar(system.file("program", package = "vgpencr")), "this package carries the program")
  fitting <- fake_program(paste0("echo ", packageVersion("vgpencr")[, 1:2], ".99+abc"))
  withr::local_envvar(PATH = paste0(dirname(fitting), ":", Sys.getenv("PATH")), VGPENCR_PROGRAM = NA)

  withr::local_options(vgpencr.program = NULL)
  expect_identical(vgpencr_program(), fitting)
  withr::local_options(vgpencr.program = dirname(fake_program("echo 0.1.0")))
  expect_error(vgpencr_program(), "version 0.1.0", class = "vgpencr_wrong_version")
  withr::local_options(vgpencr.program = fake_program("echo You must install .NET >&2; exit 131"))
  expect_error(vgpencr_program(), "must install .NET", class = "vgpencr_no_program")
})
