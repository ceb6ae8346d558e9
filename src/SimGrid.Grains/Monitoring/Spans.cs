using System.Diagnostics;
using System.Diagnostics.Metrics;
using SimGrid.Grains.Contracts;
using SimGrid.Studies.Planning;

namespace SimGrid.Grains.Monitoring;

/// <summary>
/// The trace of a run: study, scenario, tuning, and the leaves replication and fold. A leaf of a second or more is always
/// recorded. All else draws on a quota for each process, so that a million cheap fits make no million spans.
/// </summary>
internal static class Spans
{
    public const string Name = "SimGrid";

    private const double SpansPerSecond = 20, MostAtOnce = 200;

    private static readonly ActivitySource Source = new(Name);
    private static readonly Meter Meter = new(Name);
    private static readonly Counter<long> Fits = Meter.CreateCounter<long>("simgrid.fits", "{fit}", "Fits computed.");
    private static readonly Counter<long> Folds = Meter.CreateCounter<long>("simgrid.folds", "{fold}", "Tuning folds computed.");
    private static readonly Counter<double> Time = Meter.CreateCounter<double>("simgrid.compute.time", "s", "Time of threads.");
    private static readonly Lock Gate = new();
    private static double _nextFree;

    public static Activity? Study(StudyLayout layout) => Start("study", null)?.SetTag("simgrid.study", layout.Name);

    public static Activity? Scenario(Activity? study, StudyLayout layout, int scenario)
    {
        if (study is null || !TakeFromQuota())
        {
            return null;
        }

        return Start("scenario", study.Id)?.SetTag("simgrid.scenario", layout.Label(scenario));
    }

    public static Activity? Tuning(string? parent, StudyLayout layout, FitAddress fit)
    {
        if (parent is null || !TakeFromQuota())
        {
            return null;
        }

        var span = Start("tuning", parent);
        span?.SetTag("simgrid.method", layout.Methods[fit.Method].Label);
        span?.SetTag("simgrid.replication", fit.Replication);
        return span;
    }

    /// <summary>Records a job that has just been computed.</summary>
    public static void Job(string? parent, StudyLayout layout, Work work, JobState state, TimeSpan took)
    {
        var study = Tag("simgrid.study", layout.Name);
        var failed = state.Block?.Failed ?? state.Folds?.Count(fold => fold.Score is null) ?? 0;
        var counter = work is Block ? Fits : Folds;
        var count = state.Block?.Fits.Sum() ?? state.Folds?.Length ?? 0;
        counter.Add(count - failed, study, Tag("simgrid.status", "ok"));
        counter.Add(failed, study, Tag("simgrid.status", "failed"));
        Time.Add(took.TotalSeconds, study);
        if (parent is null || (took.TotalSeconds < 1 && !TakeFromQuota()))
        {
            return;
        }

        using var span = Start(work is Block ? "replication" : "fold", parent, DateTimeOffset.UtcNow - took);
        if (span is null)
        {
            return;
        }

        span.SetStatus(failed > 0 ? ActivityStatusCode.Error : ActivityStatusCode.Unset);
        if (work is Block block)
        {
            span.SetTag("simgrid.replication", block.First);
            span.SetTag("simgrid.fits", count);
            span.SetTag("simgrid.method", string.Join(", ", block.Methods.Select(method => layout.Methods[method].Label)));
        }
        else if (work is FoldOrder { Folds: [var fold, ..] })
        {
            span.SetTag("simgrid.fits", count);
            span.SetTag("simgrid.step", fold.Step);
            span.SetTag("simgrid.repeat", fold.Repeat);
            span.SetTag("simgrid.fold", fold.Fold);
        }
    }

    private static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);

    // Parents are always named, since a reentrant grain has many spans open at once.
    private static Activity? Start(string name, string? parent, DateTimeOffset start = default)
    {
        var span = Source.StartActivity(name, ActivityKind.Internal, parent, startTime: start);
        Activity.Current = null;
        return span;
    }

    private static bool TakeFromQuota()
    {
        lock (Gate)
        {
            var now = Environment.TickCount64 / 1000.0;
            var next = Math.Max(_nextFree, now - (MostAtOnce / SpansPerSecond)) + (1 / SpansPerSecond);
            if (next > now)
            {
                return false;
            }

            _nextFree = next;
            return true;
        }
    }
}
