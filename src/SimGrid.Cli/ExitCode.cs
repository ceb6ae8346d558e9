namespace SimGrid.Cli;

internal enum ExitCode
{
    Done = 0,
    FailedFits = 1,
    BadInput = 2,
    Fault = 3,
    Interrupted = 130,
}
