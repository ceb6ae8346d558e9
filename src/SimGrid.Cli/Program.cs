using SimGrid.Cli;
using SimGrid.Models;
using SimGrid.Studies.Planning;

return await ConsoleApp.Run(new Catalog(BuiltIn.Components), args);
