namespace SimGrid.Cli.Slurm;

/// <summary>How a study's jobs have been ending, and whether that is reason to submit no more.</summary>
internal sealed class JobHistory(int wanted)
{
    private const int MostInARow = 3;

    private int _failures;
    private int _endsWithoutProgress;

    /// <summary>Why no job is to be submitted until one does well; null if they may be.</summary>
    public string? ReasonToStop
    {
        get
        {
            if (_failures >= MostInARow)
            {
                return $"{_failures} jobs in a row have failed";
            }

            return _endsWithoutProgress >= MostInARow * wanted
                ? $"{_endsWithoutProgress} jobs in a row have ended with no fit, fold or checkpoint stored. If a fit needs "
                    + "more than their time limit, raise --time in --sbatch"
                : null;
        }
    }

    /// <summary>It ended by a fault of its own, having done nothing.</summary>
    public void AddFailure() => _failures++;

    /// <param name="sawProgress">The study got further while the job was there.</param>
    public void AddEnd(bool sawProgress)
    {
        _endsWithoutProgress = sawProgress ? 0 : _endsWithoutProgress + 1;
        if (sawProgress)
        {
            _failures = 0;
        }
    }
}
