using SimGrid.Cli;
using SimGrid.Models;
using SimGrid.Studies;

return await ConsoleApp.Run(new Catalog(BuiltIn.Components), args);
