const form = document.querySelector("#case-form");
