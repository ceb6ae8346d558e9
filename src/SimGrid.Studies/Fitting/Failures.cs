using System.Globalization;
using SimGrid.Core;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Fitting;

/// <summary>Words what went wrong in a fit.</summary>
internal sealed class Failures(StudyLayout layout)
{
    /// <summary>Told of each exception that fails a fit, for whoever wants its stack.</summary>
    public Action<Exception>? Listener { get; set; }

    /// <summary>Cancellation and faults of the store end the run. Anything else is the fit's own failure.</summary>
    public static bool FailsOnlyTheFit(Exception error, CancellationToken cancellation) =>
        error is not FitStoreException && !(error is OperationCanceledException && cancellation.IsCancellationRequested);

    public string CauseOf(Exception error)
    {
        Listener?.Invoke(error);
        return error is FitException ? error.Message : $"{error.GetType().Name}: {error.Message}";
    }

    public FitRecord Failed(Exception error, double seconds) => new(FitStatus.Failed, seconds) { Message = CauseOf(error) };

    public FitRecord TimedOut(int method, double seconds)
    {
        var timeout = layout.Methods[method].Timeout?.TotalSeconds;
        var message = string.Create(CultureInfo.InvariantCulture, $"not finished within the timeout of {timeout:0.#######} s");
        return new FitRecord(FitStatus.Timeout, seconds) { Message = message };
    }
}
