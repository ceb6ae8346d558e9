using SimGrid.Inputs;
using SimGrid.Inputs.Messages;
using SimGrid.Inputs.Text;
using SimGrid.Scripts.Interpreters;
using SimGrid.Studies.Planning;

namespace SimGrid.Studies.Summarising;

/// <summary>A script that defines <c>summarise</c>, with the files that it may read.</summary>
/// <param name="Place">Where the user names it.</param>
public sealed record SummaryCode(InputFile Source, IReadOnlyList<InputFile> Depends, Place Place)
{
    /// <summary>The target that its measures are shown under.</summary>
    public const string Target = "summary";

    public const int UsualResamples = 1_000, MostResamples = 100_000;

    private const int MostBytes = 512 << 20;

    /// <summary>With none, its measures have no Monte Carlo SE.</summary>
    public int Resamples { get; init; } = UsualResamples;

    public IEnumerable<InputFile> Files => Depends.Prepend(Source);

    /// <summary>Differs if its measures or their errors may. It is in no fit's key.</summary>
    public Key Key => Key.Of([$"{Resamples}", .. Files.Select(file => file.Sha256)]);

    internal Language Language => Language.Of(Source.Name)!;

    /// <summary>A script that an option names.</summary>
    public static SummaryCode Read(string path, Place place)
    {
        if (Language.Of(path) is null)
        {
            throw new InputException(place, $"give a file that ends in .R or .py, or 'none', not {Wording.Quote(path)}");
        }

        return new SummaryCode(new InputFile(Path.GetFileName(path), TextFile.ReadBytes(path, MostBytes, place)), [], place);
    }

    /// <summary>The same files as they now are in a folder; null if any is not there.</summary>
    public SummaryCode? AsNowIn(string folder)
    {
        if (!Files.All(file => File.Exists(Path.Combine(folder, file.Name))))
        {
            return null;
        }

        return this with { Source = Reread(Source), Depends = [.. Depends.Select(Reread)] };

        InputFile Reread(InputFile file) => new(file.Name, TextFile.ReadBytes(Path.Combine(folder, file.Name), MostBytes, Place));
    }
}
