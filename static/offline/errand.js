// A well from an office's list: its notice on the form, and what must be there before it is marked for submission.

export function showErrand(form, errand) {
  // The code is what ties the case to the office's well.
  form.elements.well_code.readOnly = true;
  const name = [form.elements.well_code.value, form.elements.owner.value].filter(Boolean).join(" · ");
  form.querySelector("#errand b").textContent = name;
  form.querySelector("#errand").hidden = false;
  form.querySelector("[data-with-lists]").remove();
  document.querySelector(".examples")?.remove();
  form.querySelector("#errand-submit").hidden = !isSecureContext;
  for (const place of form.querySelectorAll("[data-office]")) place.textContent = errand.officeName;
  form.elements.work_done.closest("details").open = true;
}

// As the rows of the server's refusals. The server judges again, but by then the installer has left the well.
export function lacking(form, errand) {
  const data = new FormData(form);
  const has = (name) =>
    data.getAll(name).some((value) => (typeof value === "string" ? /[\p{L}\p{N}]/u.test(value) : value.size));
  const fault = (field, message) => {
    const label = form.querySelector(`#field-${field} :is(legend, label)`)?.firstChild.textContent.trim();
    return { field, label, message };
  };
  const words = form.querySelector("#errand-submit").dataset;
  const preview = form.querySelector(".preview");
  const work = data.get("work_done");
  return [
    !preview.classList.contains("found") && { message: preview.querySelector("b").textContent },
    !work && ["fitted_size_in", "work_date", "measured_flow_ls"].some(has) && fault("work_done", words.work),
    work === "reducer" && !has("fitted_size_in") && fault("fitted_size_in", words.whichSize),
    work && work !== "reducer" && has("fitted_size_in") && fault("fitted_size_in", words.noSize),
    ...errand.needs.map(({ fields, message }) => !fields.some(has) && fault(fields[0], message)),
  ].filter(Boolean);
}
