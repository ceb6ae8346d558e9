document.addEventListener("click", (event) => {
  const name = event.target.dataset?.save;
  if (name) {
    const picture = new XMLSerializer().serializeToString(event.target.closest("figure").querySelector("svg"));
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([picture], { type: "image/svg+xml" }));
    link.download = name;
    link.click();
  }
});
