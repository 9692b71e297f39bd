<?xml version="1.0" encoding="UTF-8"?>
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui" onLoad="LanebookLoaded">
  <ribbon>
    <tabs>
      <tab id="lanebookTab" label="Lanebook" keytip="LB">
        <group id="lanebookModel" label="Model">
          <menu id="lanebookNew" label="New" size="large" imageMso="FileNew" screentip="New"
                supertip="Start from an example. A copy is made in your Documents folder and opened.">
            $templates
          </menu>
          <menu id="lanebookUse" label="Use selection as" size="large" imageMso="NameDefine"
                screentip="Use selection as"
                supertip="Say which table the selected cells are. Select it with its headers and names. The range is kept in this workbook's Settings sheet.">
            $tables
            <menuSeparator id="lanebookUseDivider"/>
            <button id="lanebookUseIgnore" tag="Ignore" label="Not input" imageMso="Delete"
                    onAction="LanebookUseAs" screentip="Not input"
                    supertip="Have Lanebook ignore the selected cells. Nothing is deleted."/>
          </menu>
          <button id="lanebookCheck" tag="check" label="Check" size="large" imageMso="ErrorChecking"
                  onAction="LanebookButton" screentip="Check"
                  supertip="Look for faults in this workbook without solving it."/>
        </group>
        <group id="lanebookPlan" label="Plan">
          <dropDown id="lanebookAlgorithm" label="Algorithm" imageMso="FunctionWizard" sizeString="column-generation"
                    onAction="LanebookSetAlgorithm" getSelectedItemIndex="LanebookGetAlgorithm" screentip="Algorithm"
                    supertip="How to solve. auto suits every model. The choice is kept in this workbook's Settings sheet.">
            $algorithms
          </dropDown>
          <button id="lanebookSolve" tag="solve" label="Solve" size="large" imageMso="MacroPlay"
                  onAction="LanebookButton" screentip="Solve"
                  supertip="Find the best plan and write it to the Plan sheets. Your own sheets are not changed, and nothing is saved."/>
          <button id="lanebookScenarios" tag="scenarios" label="Scenarios" size="large" imageMso="WhatIfAnalysisMenu"
                  onAction="LanebookButton" screentip="Scenarios"
                  supertip="Solve the base and every scenario on the Scenarios sheet, and compare them on Plan Scenarios."/>
          <button id="lanebookReport" tag="report" label="Report" size="large" imageMso="WebPagePreview"
                  onAction="LanebookButton" screentip="Report"
                  supertip="Solve the base and every scenario, and open the plan on a map: one HTML file to mail, saved beside this workbook. The workbook is not changed."/>
          <button id="lanebookClear" tag="clear" label="Clear results" size="large" imageMso="ClearFormatting"
                  onAction="LanebookButton" screentip="Clear results"
                  supertip="Remove Lanebook's Plan sheets from this workbook."/>
        </group>
        <group id="lanebookAbout" label="Help">
          <button id="lanebookHelp" tag="help" label="Help" size="large" imageMso="Help"
                  onAction="LanebookButton" screentip="Help"
                  supertip="Open a page on the buttons, and on every sheet, column and setting."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
