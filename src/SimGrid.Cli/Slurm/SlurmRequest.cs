using SimGrid.Inputs.Messages;

namespace SimGrid.Cli.Slurm;

/// <summary>How many workers to keep in Slurm's queue, and the user's options for each.</summary>
internal sealed record SlurmRequest(int Jobs, IReadOnlyList<string> Options)
{
    // With any of these, a submission is not one job of this cluster that runs the worker's script.
    private static readonly string[] Refused =
        ["--array", "-a", "--wrap", "--wait", "-W", "--test-only", "--clusters", "--cluster", "-M", "--quiet", "-Q"];

    public static SlurmRequest Of(int jobs, string options, Place place)
    {
        var words = ShellWords.Split(options) ?? throw new InputException(place, "a quote is not closed");
        if (words.Find(IsRefused) is { } refused)
        {
            throw new InputException(
                place,
                $"leave out {Wording.Quote(refused)}: SimGrid submits each worker as one job of this cluster, and follows it");
        }

        if (words is [var first, ..] && !first.StartsWith('-'))
        {
            throw new InputException(place, $"give options of sbatch, such as '--time=1:00:00', not {Wording.Quote(first)}");
        }

        return new SlurmRequest(jobs, words);
    }

    // A short option may have its value joined to it.
    private static bool IsRefused(string word) =>
        Refused.Contains(word.Split('=')[0]) || (word.Length > 2 && word[1] != '-' && Refused.Contains(word[..2]));
}
