using Orleans.Concurrency;
using SimGrid.Grains.Contracts;
using SimGrid.Grains.Hosting;
using SimGrid.Grains.Scheduling;
using SimGrid.Studies.Tuning;

namespace SimGrid.Grains;

[Reentrant]
internal sealed class TuningGrain(OpenStudies studies) : PinnedGrain, ITuningGrain
{
    private TuningCourse? _course;
    private Task<TuningEnd>? _tuning;

    public async Task<TuningState> Run(FitAddress fit, string? trace)
    {
        var study = studies.Get(Key.Run);
        _course ??= study.Plan.StartTuning(fit.Scenario, fit.Method, fit.Replication);
        _tuning ??= new TuningRun(study, fit, _course).Complete(trace);
        if (!await _tuning.EndsWithin(Calls.LongestWait))
        {
            return new TuningState(End: null, new Forecast(_course.Seconds, _course.MostSeconds));
        }

        DeactivateOnIdle();
        return new TuningState(await _tuning, new Forecast(_course.Seconds, _course.Seconds));
    }
}
