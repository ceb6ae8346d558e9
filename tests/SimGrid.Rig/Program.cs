using System.Globalization;
using SimGrid.Cli;
using SimGrid.Core;
using SimGrid.Models;
using SimGrid.Rig;
using SimGrid.Studies.Planning;

switch (args)
{
    case ["chaos", var faults, var seed]:
        return await Chaos.Random(Number(faults), Number(seed), Console.Out);
    case ["busy", var minutes]:
        return await BusyTrial.Run(TimeSpan.FromMinutes(Number(minutes)), Console.Out);
    case []:
        Console.Error.WriteLine("Give 'chaos FAULTS SEED', 'busy MINUTES', or a command of simgrid.");
        return 2;
    default:
        var brake = Environment.GetEnvironmentVariable(Braked.Variable);
        var components =
            BuiltIn.Components.Select(each => each is IModel model && brake is not null ? new Braked(model, brake) : each);
        return await ConsoleApp.Run(new Catalog([.. components, new NapModel()]), args);
}

static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
