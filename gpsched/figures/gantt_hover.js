// Pointing at a visit frames it and the farm's other visit, and joins the two, in any chart on the page.
(function () {
  if (window.lightsHandOvers) return;
  window.lightsHandOvers = true;

  const putOut = () => document.querySelectorAll(".hand-over-light").forEach((light) => light.remove());

  // The boxes of a farm's bars, the grading first. A visit's bar has its farm and service as `customdata`.
  function barsOf(chart, farm) {
    const origin = chart.querySelector(".main-svg").getBoundingClientRect();
    const traces = [...chart.querySelectorAll(".barlayer .trace")];
    return traces.flatMap((trace) => {
      const index = (trace.__data__[0].trace.customdata || []).findIndex((visit) => visit[0] === farm);
      const box = trace.querySelectorAll(".point")[index]?.querySelector("path").getBoundingClientRect();
      return box ? [new DOMRect(box.x - origin.x, box.y - origin.y, box.width, box.height)] : [];
    });
  }

  function light({ points: [point], event }) {
    putOut();
    const chart = event?.target.closest(".js-plotly-plot");
    const bars = chart && point.data.type === "bar" && point.customdata ? barsOf(chart, point.customdata[0]) : [];
    if (bars.length < 2) return;
    const [first, second] = bars;
    const frame = (box) => `M${box.left},${box.top}H${box.right}V${box.bottom}H${box.left}Z`;
    const link = `M${first.right},${first.y + first.height / 2}L${second.left},${second.y + second.height / 2}`;
    const path = document.createElementNS("http://www.w3.org/2000/svg", "path");
    path.setAttribute("class", "hand-over-light");
    path.setAttribute("d", frame(first) + frame(second) + link);
    path.style.cssText = "fill: none; stroke: #1f2937; stroke-width: 2.5; stroke-linejoin: round; pointer-events: none";
    chart.querySelector(".main-svg").append(path);
  }

  // Charts come and go, and plotly drops its listeners when one is drawn anew.
  document.addEventListener("mouseover", (event) => {
    const chart = event.target.closest?.(".js-plotly-plot");
    if (!chart?.on) return putOut();
    for (const [name, listener] of [["plotly_hover", light], ["plotly_unhover", putOut], ["plotly_afterplot", putOut]]) {
      chart.removeListener(name, listener);
      chart.on(name, listener);
    }
  });
})();
