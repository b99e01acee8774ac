// Ticks or unticks every well of the list that is being handed.
for (const button of document.querySelectorAll("[data-tick]")) {
  button.addEventListener("click", () => {
    for (const box of button.closest("form").querySelectorAll("input")) {
      if (box.type === "checkbox") box.checked = button.dataset.tick === "all";
    }
  });
}
