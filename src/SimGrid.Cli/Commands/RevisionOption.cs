using System.CommandLine;
using System.Globalization;
using SimGrid.Inputs.Messages;
using SimGrid.Storage.Folders;
using SimGrid.Storage.Ledgers;

namespace SimGrid.Cli.Commands;

/// <summary>Chooses the revision of a folder that a command reads, by its number or by its id.</summary>
internal sealed class RevisionOption : Option<string>
{
    public RevisionOption()
        : base("--revision")
    {
        HelpName = "K";
        Description = "Reads this form of the study, as 'simgrid revisions' numbers them. By default the latest.";
    }

    public LedgerReader Open(Invocation call, ResultsFolder folder)
    {
        if (call.Get(this) is not { } text)
        {
            return folder.Open();
        }

        var parts = text.Split('-', 2);
        if (!int.TryParse(parts[0], CultureInfo.InvariantCulture, out var number) || number < 1)
        {
            throw new InputException(new Place(Name), $"give a revision's number, from 1, not {Wording.Quote(text)}");
        }

        var ledger = folder.Open(number);
        if (parts.Length == 1 || ledger.RevisionId == text)
        {
            return ledger;
        }

        ledger.Dispose();
        throw new InputException(
            new Place(folder.Location),
            $"the folder no longer has revision {text}. It has been deleted since, and another study run into it");
    }
}
